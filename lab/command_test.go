package lab

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// execute runs a command line, split at its spaces, as the binary would.
func execute(stdin, line string) (stdout, stderr string, err error) {
	var out, errOut bytes.Buffer
	cmd := Command()
	cmd.SilenceErrors = true
	cmd.SetIn(strings.NewReader(stdin))
	cmd.SetOut(&out)
	cmd.SetErr(&errOut)
	cmd.SetArgs(strings.Fields(line))
	err = cmd.Execute()
	return out.String(), errOut.String(), err
}

func output(t *testing.T, stdin, line string) string {
	t.Helper()
	stdout, _, err := execute(stdin, line)
	require.NoError(t, err, line)
	return stdout
}

func decoded[T any](t *testing.T, stdin, line string) (value T) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(output(t, stdin, line+" --output json")), &value), line)
	return value
}

func saved(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestBadInputIsOneLineAndNoOutput(t *testing.T) {
	for line, want := range map[string]string{
		"odrer":                     `unknown command "odrer"`,
		"order":                     "name one JSON or CSV file",
		"order absent.csv":          "absent.csv: file does not exist",
		"order -":                   "standard input: the file is empty",
		"order - --rule fifo":       "use median, themis, ranked-pairs",
		"order - --rule none":       "needs a proposer",
		"order - --rule helix":      "try it in lab simulate",
		"order - --output yaml":     "use one of text, json, csv",
		"order - --decimal dot":     "use point or comma",
		"order - --total-power 0":   "give 1 or more",
		"robust - --max-faulty -1":  "give 0 or more",
		"overhead --validators 0":   "give 1 or more",
		"advise":                    "--validators 100",
		"simulate --faulty 20":      "such as 0.2",
		"simulate --load NaN":       "--load",
		"simulate --txs 2000000000": "--txs",
		"simulate --protocols pbft": "unknown protocol",
		"simulate --attacks bribe":  "unknown attack",
		"simulate --choices 1":      "from 2 to 16",
		"simulate --max-faulty 6":   "5 at most",
		"simulate --html no/a.html": "create the directory",

		"simulate --faulty-validators eve":                       `no validator is called "eve"`,
		"simulate --peers cut --faulty 0":                        "raise --faulty",
		"order testdata/swap.csv --rule aequitas --gamma 0.5":    "over 0.5",
		"order testdata/swap.csv --rule aequitas --max-faulty 1": "n > 4f/(2γ−1)",
		"robust testdata/swap.csv --max-faulty 2":                "1 at most",
	} {
		stdout, _, err := execute("", line)
		require.ErrorContains(t, err, want, line)
		require.NotContains(t, err.Error(), "\n", line)
		require.Empty(t, stdout, line)
	}
}
