package lab

import (
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/lab/internal/report"
)

func TestSimulateReadsAUsersNetwork(t *testing.T) {
	stake := saved(t, "stake.csv", "Our set\r\nMoniker;Stake\r\nada;1.500\r\nbob;1.000\r\ncy;1.000\r\ndee;1.000\r\n")
	latency := saved(t, "ping.csv", "\teu\tus\neu\t2\t80,5\nus\t80,5\t2\n")
	peers := saved(t, "peers.csv", "from,to\nada,bob\nbob,cy\ncy,dee\n")
	line := "simulate --txs 100 --protocols median,Pompē --faulty-validators bob --stake " + stake + " --latency " + latency + " --peers " + peers

	got := decoded[report.Comparison](t, "", line)
	require.Equal(t, "us", got.Scenario.Validators[3].Region)
	require.InDelta(t, 1000.0/4500, got.Scenario.FaultyShare, 1e-9)
	require.Equal(t, 3, got.Scenario.MessagesPerTx)
	require.Len(t, got.Results, 2*13)
	require.Equal(t, "pompe", got.Results[13].Protocol)
	require.Equal(t, 5, got.Results[13].Success.Of)

	_, stderr, err := execute("", line)
	require.NoError(t, err)
	require.Contains(t, stderr, "read as round-trip times")
}

func TestALateChoiceStandsBesideAGuessInEveryFormat(t *testing.T) {
	const line = "simulate --txs 200 --load 2 --protocols median --attacks race,late-choice --choices 4"
	results := decoded[report.Comparison](t, "", line).Results
	require.Nil(t, results[0].Guess)
	wins, guess := results[1].Success, results[1].Guess
	require.Greater(t, wins.Count, 2*guess.Count)

	page := filepath.Join(t.TempDir(), "report.html")
	text := output(t, "", line+" --html "+page)
	require.Regexp(t, fmt.Sprintf(`late-choice +a guess\nmedian +%.0f \S+ +%.0f `, 100*wins.Rate(), 100*guess.Rate()), text)
	html, err := os.ReadFile(page)
	require.NoError(t, err)
	require.Contains(t, string(html), fmt.Sprintf(">%.0f vs %.0f<", 100*wins.Rate(), 100*guess.Rate()))

	rows, err := csv.NewReader(strings.NewReader(output(t, "", line+" --output csv"))).ReadAll()
	require.NoError(t, err)
	column := slices.Index(rows[0], "guess")
	require.Equal(t, []string{"", fmt.Sprintf("%.4f", guess.Rate())}, []string{rows[1][column], rows[2][column]})
}

func TestNamesStayTextInThePageAndTheTable(t *testing.T) {
	const script, formula = "<script>alert(1)</script>", "=1+1"
	stake := saved(t, "stake.csv", "validator,power\n"+formula+",1\n"+script+",1\nc,1\nd,1\n")
	latency := saved(t, "one-way.csv", ",<img src=x>\n<img src=x>,5\n")
	page, chart := filepath.Join(t.TempDir(), "report.html"), filepath.Join(t.TempDir(), "chart.svg")
	stdout := output(t, "", "simulate --txs 50 --protocols chain --attacks race,copies --output csv --faulty-validators "+formula+
		" --stake "+stake+" --latency "+latency+" --html "+page+" --svg "+chart)

	rows, err := csv.NewReader(strings.NewReader(stdout)).ReadAll()
	require.NoError(t, err)
	require.Len(t, rows, 1+7*2)
	require.Contains(t, rows[1], "'"+formula)

	html, err := os.ReadFile(page)
	require.NoError(t, err)
	require.Contains(t, string(html), "&lt;script&gt;alert(1)")
	for _, active := range []string{"<script", "<img", "<link", "href=", "url(", "ZgotmplZ"} {
		require.NotContains(t, string(html), active)
	}

	svg, err := os.ReadFile(chart)
	require.NoError(t, err)
	var drawn struct {
		Cells []struct{} `xml:"g"`
	}
	require.NoError(t, xml.Unmarshal(svg, &drawn))
	require.Len(t, drawn.Cells, 7*2)
}
