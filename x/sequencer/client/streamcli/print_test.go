package streamcli

import (
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/x/sequencer/client/stream"
)

func TestDataCannotSteerATerminal(t *testing.T) {
	var out strings.Builder
	rows := new(table)
	for _, data := range []string{"\x1b]0;title\a\x1b[2J", "\x9b2J\u009b", "a\r\n1  forged row", "\u202eright to left\u2028", strings.Repeat("é", 1000)} {
		require.NoError(t, rows.write(&out, stream.Message{Data: []byte(data)}))
	}
	lines := strings.Split(strings.TrimSuffix(out.String(), "\n"), "\n")
	require.Len(t, lines, 6)
	for _, line := range lines {
		require.False(t, strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsPrint(r) || r == unicode.ReplacementChar }), "%q", line)
	}
	require.True(t, strings.HasSuffix(lines[5], `2000    "`+strings.Repeat("é", shownBytes/2)+`"...`), lines[5])
}
