package textfile

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

var testColumns = []Column{{Names: []string{"tx"}}, {Names: []string{"time", "time_ms"}}}

func readTimes(text string, options Options) ([]float64, error) {
	table, err := ParseTable(text, options, testColumns...)
	if err != nil {
		return nil, err
	}
	times, err := table.Times(table.Rows, table.Columns[1], "time")
	var values []float64
	for _, value := range times {
		values = append(values, value.Float())
	}
	return values, err
}

func TestEveryLayoutGivesTheSameTable(t *testing.T) {
	for name, text := range map[string]string{
		"plain":           "tx,time\na,1.5\nb,1200\n",
		"semicolons":      "tx;time\na;1,5\nb;1.200\n",
		"tabs":            "tx\tnote\ttime\na\t\t1.5\nb\t\t1,200\n",
		"title":           "Arrivals by tx, in time order\n\ntx,time\n,\na,1.5\n\nb,1200",
		"separator line":  "sep=;\ntx;time\na;1,5\nb;1 200\n",
		"moved and cased": "Note,Time (ms),TX\nx,1.5 ms,a\ny,1200ms,b\n",
		"quoted":          "\"tx\", \"time\"\n\"a\", \"1,5\"\n\"b\", \"1200\"\n",
		"markdown":        "| tx | time |\n|---|--:|\n| a | 1.5 |\n| b | 1200 |\n",
		"aligned":         "tx   time\na    1.5\nb    1.2e3\n",
		"joined exports":  "tx,time\na,1.5\ntx,time\nb,1200\n",
	} {
		times, err := readTimes(text, Options{})
		require.NoError(t, err, name)
		require.Equal(t, []float64{1.5, 1200}, times, name)
	}
}

func TestEveryDateSpellingGivesTheSameTime(t *testing.T) {
	for _, spelling := range []string{
		"2024-03-25T15:04:05.25Z", "2024-03-25 15:04:05,250", "2024-03-25T17:34:05.25+02:30",
		"2024-03-25 10:04:05.25 -0500 EST", "2024-03-25 16:04:05.25+01", "2024/3/25 15:04:05.25 UTC",
		"25.03.2024 15:04:05.25", "25/03/24 15:04:05.25", "3/25/2024 3:04:05.25 PM", "25-Mar-2024 15:04:05.25",
		"March 25th, 2024 at 3:04:05.25 p.m.", "Mon, 25 Mar 2024 15:04:05.25 GMT", "Mon Mar 25 15:04:05.25 UTC 2024",
		"20240325T150405.25Z", "1711379045250",
	} {
		times, err := readTimes("tx;time\na;"+spelling, Options{})
		require.NoError(t, err, spelling)
		require.Equal(t, []float64{1711379045250}, times, spelling)
	}
	times, err := readTimes("tx,time\na,3:00\nb,12:00:01 am\n", Options{})
	require.NoError(t, err)
	require.Equal(t, []float64{3 * 3600e3, 1000}, times)
}

func TestOtherRowsOrOptionsSettleAnAmbiguity(t *testing.T) {
	const february, day = 1706745600e3, 86400e3
	times, err := readTimes("tx,time\na,01/02/2024\nb,13/02/2024\n", Options{})
	require.NoError(t, err)
	require.Equal(t, []float64{february, february + 12*day}, times)

	times, err = readTimes("tx,time\na,02/01/2024\n", Options{DateOrder: "mdy"})
	require.NoError(t, err)
	require.Equal(t, []float64{february}, times)

	times, err = readTimes("tx;time\na;1,234\n", Options{Decimal: "comma"})
	require.NoError(t, err)
	require.Equal(t, []float64{1.234}, times)
}

func TestErrorsNameTheLineAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                                       "empty",
		"a,1\n":                                  "found no header",
		"title\ntx,when\na,1\n":                  `line 2: the header has no column "time"`,
		"tx,time,Time\na,1,2\n":                  "line 1: two columns",
		"tx,time\n\na,1,5\n":                     "line 3: 3 cells",
		"tx,time\na,\n":                          "line 2: the time is missing",
		"tx,time\na,soon\n":                      `line 2: time "soon" is not a number`,
		"tx,time\n\"a,1\nb,2\n":                  "line 2: a value runs on",
		"tx;time\na;1.234\n":                     `line 2: time "1.234" could be a decimal or thousands`,
		"tx,time\na,1.71138E+12\n":               "lost digits",
		"tx,time\na,01/02/2024 10:00\n":          "--date-order",
		"tx,time\na,2024-02-30 10:00\n":          "not on the calendar",
		"tx,time\na,2024-02-03 10:00 CST\n":      "write an offset",
		"tx,time\na,10:00\nb,2024-02-03 10:00\n": "line 3",
		"tx,time\na,10:00Z\nb,10:00\n":           "a zone on every row or on none",
	} {
		_, err := readTimes(text, Options{})
		require.ErrorContains(t, err, want, text)
	}
}

func TestDecimalsKeepEveryDigit(t *testing.T) {
	number, err := ParseDecimal("1711379045250.000001")
	require.NoError(t, err)
	scaled, ok := number.Scaled(6)
	require.True(t, ok)
	require.Equal(t, int64(1711379045250000001), scaled)
	_, ok = number.Scaled(7)
	require.False(t, ok)
}

func FuzzTables(f *testing.F) {
	f.Add("tx;time\na;25.03.2024 15:04\n")
	f.Add("power\n1,5\n")
	f.Add(",a,b\na,0,1\nb,1,0\n")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := readTimes(text, Options{}); err != nil {
			require.NotContains(t, err.Error(), "\n")
		}
		if stake, err := parseStake(text, Options{}); err == nil {
			require.Len(t, stake.Names, len(stake.Powers))
		}
		if m, err := findMatrix(strings.ToValidUTF8(text, ""), Options{}); err == nil {
			if latency, err := m.delays(OneWay); err == nil {
				require.Len(t, latency.OneWay, len(latency.Regions))
			}
		}
	})
}
