package arrivalfile

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/input/textfile"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

func parse(text string) (File, error) { return Parse([]byte(text), 0, textfile.Options{}) }

func TestJSONAndCSVGiveTheSameEvidence(t *testing.T) {
	want := ordering.Evidence{TotalPower: 1001, TxCount: 2, Reports: []ordering.Report{
		{Power: 1000, Txs: []int32{1, 0}, TimesMs: []int64{100, 103}, CutoffMs: math.MaxInt64},
		{Power: 1, Txs: []int32{0}, TimesMs: []int64{99}, CutoffMs: math.MaxInt64},
	}}
	for _, text := range []string{
		`{"reports": [{"validator": "v0", "power": 1000, "arrivals": [{"tx": "b", "time_ms": 100}, {"tx": "a", "time_ms": 103}]},
		              {"validator": "v1", "arrivals": [{"tx": "a", "time_ms": 99}]}]}`,
		"\ufeff" + `{"total_power": "1001", "reports": [{"power": 1e3, "cutoff_ms": null, "arrivals": [{"tx": "a", "time_ms": "103"}, {"tx": "b", "time_ms": 100.0}]},
		              {"arrivals": [{"tx": "a", "time_ms": 99}]}]}`,
		"validator,tx,time,power\nv0,a,103,1000\nv1,a,99,\nv0,b,100,\n",
		"[Export]\r\n\r\nPower;Time;TX;Validator\r\n1.000;100,0;b;v0\r\n;;;\r\n1.000;103;a;v0\r\n1;99;a;v1\r\n",
	} {
		file, err := parse(text)
		require.NoError(t, err, text)
		require.Equal(t, want, file.Evidence, text)
		require.Equal(t, []string{"a", "b"}, file.Txs)
	}
}

func TestFractionsOfAMillisecondAreKept(t *testing.T) {
	file, err := parse("validator,tx,time\nv,a,2024-03-25T15:04:05.000200Z\nv,b,2024-03-25T15:04:05.000100Z\n")
	require.NoError(t, err)
	require.Equal(t, []int32{1, 0}, file.Reports[0].Txs)
	require.EqualValues(t, "1711379045000.1", file.Milliseconds(file.Reports[0].TimesMs[0]))
}

func TestAnotherToolsKeyIsANoticeAndAMisspeltOneAnError(t *testing.T) {
	file, err := parse(`{"height": 5, "reports": [{"arrivals": [{"tx": 1, "time_ms": 1, "fee": 2}]}]}`)
	require.NoError(t, err)
	require.Equal(t, []string{`ignoring the key "height"`, `ignoring the key "fee"`}, file.Notices)
	for _, key := range []string{"powr", "poewr", "cutoff", "cutoffMs", "arrival"} {
		_, err := parse(`{"note": "", "reports": [{"` + key + `": 1}]}`)
		require.ErrorContains(t, err, "did you mean", key)
	}
}

func TestErrorsNameThePlaceAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"{\n\"reports\": [,]}": "line 2: this is not JSON",
		"{\"reports\": [\n":    "ends early",
		"[1]\n":                "found no header",
		`[{"validator": "v"}]`: "wrong shape",
		`{"reports": []} {}`:   "more follows",
		`{}`:                   `no "reports"`,
		`{"reports": []}`:      "no report with any power",
		`{"total_power": 1, "reports": [{"power": 2}]}`:               "the reports hold 2",
		`{"reports": [{"validator": "v", "power": -1}]}`:              `"v" has power -1`,
		`{"reports": [{"validator": "v", "power": 1.5}]}`:             "whole number",
		`{"reports": [{"power": 1e18}, {"power": 1e18}]}`:             "a sum of at most",
		`{"reports": [{"validator": "v"}, {"validator": "v"}]}`:       "two reports",
		`{"reports": [{"arrivals": [{"time_ms": 1}]}]}`:               `arrival 1 has no "tx"`,
		`{"reports": [{"arrivals": [{"tx": "a", "time_ms": 1e30}]}]}`: "too large a time",
		`{"reports": [{"arrivals": [{"tx": "a", "time_ms": true}]}]}`: "a name or a number",
		`{"reports": [{"arrivals": [{"tx": "a"}, {"tx": "a"}]}]}`:     `reports "a" twice`,

		"validator,tx,time\n":                         "no arrivals",
		"validator,tx,time\nv,a,1\n\nv,a,2\n":         `line 4: validator "v" reports "a" twice`,
		"validator,tx,time\nv,,1\n":                   "line 2: the validator or the tx is missing",
		"validator,tx,time,power\nv,a,1,5\nv,b,2,6\n": `line 3: validator "v" has power 6, but 5 on line 2`,
	} {
		_, err := parse(text)
		require.ErrorContains(t, err, want, text)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`{"total_power": 4, "reports": [{"power": 3, "cutoff_ms": 2.5, "x": 1, "arrivals": [{"tx": "a", "time_ms": 1}]}]}`)
	f.Add("validator;tx;time;power\nv;a;1,5;2\n")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := parse(text)
		if err != nil {
			require.NotContains(t, err.Error(), "\n")
			return
		}
		_, err = ordering.Order(ordering.Median, file.Evidence)
		require.NoError(t, err)
	})
}
