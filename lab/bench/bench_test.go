package bench

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func execute(args ...string) (string, error) {
	cmd, out := Command(), new(bytes.Buffer)
	cmd.SetArgs(args)
	cmd.SetOut(out)
	cmd.SetErr(io.Discard)
	err := cmd.Execute()
	return out.String(), err
}

// Bytes do not depend on the machine, so they can be checked. Times cannot.
func TestSmallRunGivesEachValueBesideItsBaseline(t *testing.T) {
	chart := filepath.Join(t.TempDir(), "traffic.svg")
	out, err := execute("--svg", chart, "wire/median", "wire/blind", "verify/median", "open", "gas", "growth/themis", "--validators=4", "--txs=30", "--blocks=2", "-o", "json")
	require.NoError(t, err)
	var printed struct{ Results []row }
	require.NoError(t, json.Unmarshal([]byte(out), &printed))
	require.Len(t, printed.Results, 8)
	for _, r := range printed.Results {
		require.Positive(t, r.Baseline, r.Name)
		require.InEpsilon(t, r.Value/r.Baseline, r.Ratio, 1e-9, r.Name)
	}
	median, blind := printed.Results[0], printed.Results[1]
	require.Greater(t, median.Baseline, float64(3*30*txBytes), "three validators receive each block")
	require.Greater(t, median.Value, median.Baseline)
	require.Greater(t, blind.Value, median.Value)
	require.Less(t, blind.Ratio, 4.5, "a light carrier and the shares cost less than a second transaction")

	require.InEpsilon(t, median.Baseline/3, median.Parts.Stock, 0.02, "the other parts are all that ordering adds")
	require.Positive(t, min(median.Parts.Roster, median.Parts.Extensions, median.Parts.Evidence, blind.Parts.Queue))
	drawn, err := os.ReadFile(chart)
	require.NoError(t, err)
	require.NoError(t, xml.Unmarshal(drawn, new(struct{})))
	require.Contains(t, string(drawn), fmt.Sprintf(">%.2f<", blind.Ratio))
}

func TestScaleGivesARowForEachSize(t *testing.T) {
	out, err := execute("scale/median")
	require.NoError(t, err)
	for _, row := range []string{"4x1000", "200x1000", "100x100", "100x10000"} {
		require.Regexp(t, `scale/median/`+row+` .* KB of reports`, out)
	}
}

func TestSignerGivesARowWithTheLimitAndOneWithout(t *testing.T) {
	out, err := execute("signer", "--validators=4", "--txs=10", "-o", "json")
	require.NoError(t, err)
	var printed struct{ Results []row }
	require.NoError(t, json.Unmarshal([]byte(out), &printed))
	require.Len(t, printed.Results, 2)
	for _, r := range printed.Results {
		require.Positive(t, r.Value)
		require.Regexp(t, `; [1-9]\d* opened`, r.Note)
	}
	require.LessOrEqual(t, printed.Results[1].Ratio, 1.0)
}

func TestBadInputNamesItsCause(t *testing.T) {
	for cause, args := range map[string][]string{
		`no benchmark "wires"`: {"wires"},
		"--txs is 0":           {"--txs=0"},
		"absent.csv":           {"--stake=absent.csv"},
	} {
		_, err := execute(args...)
		require.ErrorContains(t, err, cause)
	}
}
