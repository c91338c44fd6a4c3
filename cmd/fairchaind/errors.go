package main

import (
	"regexp"
	"strings"
)

var (
	// noise is what gRPC and the SDK add to an error for their own developers:
	// status codes, source positions and goroutine dumps.
	noise = regexp.MustCompile(`rpc error: code = \w+ desc = | \[\S+\.go:\d+\]|(?s:(stack:)?\s*goroutine \d+ \[.*)`)

	// hints add the fix to errors from libraries that cannot know it.
	hints = []struct{ cause, fix string }{
		{"post failed: Post", "is the node running? Name another with --node"},
		{"failed to initialize database: resource temporarily unavailable", "a node is running in this folder: stop it first"},
		{"invalid character 'ï' looking for beginning", "the file has a byte-order mark: save it as plain UTF-8"},
		{"invalid character 'ÿ' looking for beginning", "the file is UTF-16: save it as plain UTF-8"},
		{"invalid character 'þ' looking for beginning", "the file is UTF-16: save it as plain UTF-8"},
		{"validator set is empty after InitGenesis", `add one with "fairchaind genesis gentx" and "collect-gentxs"`},
	}
)

func oneLine(err error) string {
	line := strings.Join(strings.Fields(noise.ReplaceAllString(err.Error(), "")), " ")
	for _, hint := range hints {
		if strings.Contains(line, hint.cause) && !strings.Contains(line, "--node") {
			return line + " (" + hint.fix + ")"
		}
	}
	return line
}
