package lab

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/lab/internal/protocol"
)

func TestOrderGivesTheSurveysExamples(t *testing.T) {
	require.JSONEq(t, `{"rule": "median", "order": ["m2", "m1"], "deferred": [], "time_ms": {"m1": 105, "m2": 103}}`,
		output(t, "", "order testdata/swap.csv --output json"))
	require.JSONEq(t, `{"rule": "themis", "order": ["m1", "m2"], "deferred": [], "groups": [["m1"], ["m2"]]}`,
		output(t, "", "order testdata/swap.csv --rule themis --output json"))

	const threeNodes = "validator,tx,time\n1,m1,3:00\n2,m1,3:02\n3,m1,3:04\n1,m2,3:01\n2,m2,3:03\n3,m2,3:05\n"
	require.Equal(t, "position  tx  time_ms\n1         m1  10920000\n2         m2  10980000\n", output(t, threeNodes, "order -"))
}

func TestOrderDefersWhatIsPastTheHorizon(t *testing.T) {
	const file = `{"total_power": 40, "reports": [
		{"power": 10, "cutoff_ms": 200, "arrivals": [{"tx": "a", "time_ms": 100}]},
		{"power": 20, "arrivals": [{"tx": "a", "time_ms": 100}, {"tx": "b", "time_ms": 201}]}]}`
	require.Equal(t, "position,tx,time_ms\n1,a,100\ndeferred,b,\n", output(t, file, "order - --output csv"))
	require.JSONEq(t, `{"rule": "median", "order": [], "deferred": ["a", "b"], "time_ms": {}}`, output(t, file, "order - --total-power 45 -o json"))
	require.JSONEq(t, `{"rule": "themis", "order": [], "deferred": ["a", "b"], "groups": []}`, output(t, file, "order - --total-power 45 -o json --rule themis"))
}

func TestEveryFileRuleOrdersAClearCase(t *testing.T) {
	file := "validator,tx,time\n"
	for v := range 9 {
		file += fmt.Sprintf("v%d,c,%d\nv%d,a,%d\nv%d,b,%d\n", v, v, v, 100+v, v, 200+v)
	}
	require.Len(t, fileRules(), 12)
	for _, spec := range fileRules() {
		result := decoded[orderResult](t, file, "order - --gamma 0.9 --max-faulty 1 --rule "+spec.Name)
		require.Equal(t, []string{"c", "a", "b"}, result.Order, spec.Name)
		require.Equal(t, spec.Family == protocol.Voting, result.Groups != nil, spec.Name)
	}
}

func TestOnlyAVotingRuleTakesArrivalsWithoutTimes(t *testing.T) {
	const file = `{"reports": [{"validator": "v", "arrivals": [{"tx": "b"}, {"tx": "a"}]}]}`
	require.Equal(t, []string{"b", "a"}, decoded[orderResult](t, file, "order - --rule ranked-pairs").Order)
	_, _, err := execute(file, "order -")
	require.ErrorContains(t, err, `"b" at validator "v" has no time_ms`)
}

func TestNamesStayTextInATerminalAndASpreadsheet(t *testing.T) {
	const file = `{"reports": [{"arrivals": [{"tx": "=HYPERLINK(1)", "time_ms": -5}, {"tx": "\u001b[2J", "time_ms": 2}]}]}`
	require.Contains(t, output(t, file, "order - -o csv"), "1,'=HYPERLINK(1),-5\n")
	require.NotContains(t, output(t, file, "order -"), "\x1b")
	require.Equal(t, []string{"=HYPERLINK(1)", "\x1b[2J"}, decoded[orderResult](t, file, "order -").Order)
}

func TestRobustPrintsTheLie(t *testing.T) {
	const honest = "validator,tx,time\na,m1,100\nb,m1,105\nc,m1,110\na,m2,103\nb,m2,108\nc,m2,113\na,m3,200\nb,m3,201\nc,m3,202\n"
	rows := strings.Split(output(t, honest, "robust - -o csv"), "\n")
	require.Equal(t, []string{"m1,m2,105,103,reversible,110,103", "m1,m3,105,200,robust,,", "m2,m3,108,200,robust,,", ""}, rows[1:])

	_, _, err := execute(honest+"a,m4,300\n", "robust -")
	require.ErrorContains(t, err, `"b" has no stamp for "m4"`)
}
