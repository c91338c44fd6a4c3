package supervisor

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
)

var panicLine = regexp.MustCompile(`(?m)^(panic: |fatal error: ).*`)

// causeOfDeath picks the line of a node's log that best says why it exited.
func causeOfDeath(state *os.ProcessState, logFile string, logStart int64) string {
	if !state.Exited() || state.Success() {
		return state.String()
	}
	log := strings.TrimSpace(tail(logFile, logStart))
	cause := cmp.Or(panicLine.FindString(log), log[strings.LastIndexByte(log, '\n')+1:], state.String())
	return fmt.Sprintf("%.300s", cause)
}

// tail gives the end of a file, from no earlier than start.
func tail(path string, start int64) string {
	const maxBytes = 1 << 20
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	end, _ := file.Seek(0, io.SeekEnd)
	start = max(start, end-maxBytes)
	data, _ := io.ReadAll(io.NewSectionReader(file, start, end-start))
	return string(data)
}
