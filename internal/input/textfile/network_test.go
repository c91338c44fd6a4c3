package textfile

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestStakeKeepsItsProportions(t *testing.T) {
	for text, want := range map[string][]int64{
		"rank,power\n1,3000\n2,1500\n":                          {3000, 1500},
		"Moniker;Voting Power\na;3.000\nb;1.500\nTotal;4.500\n": {3000, 1500},
		"name,stake\na,\"3,000\"\nb,\"1,500\"\njailed,0\n":      {3000, 1500},
		"3000\n1500\n":           {3000, 1500},
		"stake\n30.5%\n15.25%\n": {3050, 1525},
		"tokens\n3000000000000000000000\n1500000000000000000000": {3e16, 15e15},
	} {
		stake, err := ReadStake(save(t, "stake.csv", text), Options{})
		require.NoError(t, err, text)
		require.Equal(t, want, stake.Powers, text)
	}
	_, err := ReadStake(save(t, "stake.csv", "power\n5\n-1\n"), Options{})
	require.ErrorContains(t, err, "stake.csv: line 3")
}

func TestLatencyIsReadAsItIsMarked(t *testing.T) {
	const ms = time.Millisecond
	for _, c := range []struct{ file, text, measure, note string }{
		{"a.csv", "from/to,x,y\nx,0,10\ny,20,0\n", "", "not marked"},
		{"a.csv", "x,y\nx,,10\ny,20,-\n", OneWay, "as asked"},
		{"a.csv", ",Y,X\nx,20,0\ny,0,40\n", RoundTrip, "as asked"},
		{"a.csv", "RTT in ms\n\n;x;y\nx;0;20,0\ny;40,0;0\n", "", "halved"},
		{"a.csv", "x,y,round-trip\n0,20,x\n40,0,y\n", "", "halved"},
		{"round-trip.csv", ",x,y,remarks\nx,0,20,new\ny,40,0\n", "", "halved"},
	} {
		latency, note, err := ReadLatency(save(t, c.file, c.text), c.measure, Options{})
		require.NoError(t, err, c.text)
		require.Equal(t, []string{"x", "y"}, latency.Regions, c.text)
		require.Equal(t, [][]time.Duration{{0, 10 * ms}, {20 * ms, 0}}, latency.OneWay, c.text)
		require.Contains(t, note, c.note, c.text)
	}
}

func TestABrokenMatrixIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"power\n1\n":               "found no latency matrix",
		",x,y\nx,0,1\n":            `line 1: region "y" has no row`,
		",x,y\nx,0,1\nz,1,0\n":     `line 3: region "z" has no column`,
		",x,y\nx,0,1\nx,1,0\n":     `line 3: region "x" has two rows`,
		",x,y\nx,0,\ny,1,0\n":      `line 2: the delay to "y" is missing`,
		",x,y\nx,0,-1\ny,1,0\n":    "line 2: delay \"-1\" is out of range",
		",x,y\nx,0,1,5\ny,1,5,0\n": "line 2: 4 cells",
	} {
		_, _, err := ReadLatency(save(t, "a.csv", text), "", Options{})
		require.ErrorContains(t, err, want, text)
	}
}

func TestPublicData(t *testing.T) {
	data := filepath.Join("..", "..", "..", "shared", "data")
	if _, err := os.Stat(data); err != nil {
		t.Skip("the public stake and latency files are not beside the repository")
	}
	stake, err := ReadStake(filepath.Join(data, "stake", "osmosis-100.csv"), Options{})
	require.NoError(t, err)
	require.Len(t, stake.Powers, 100)
	require.Equal(t, int64(3059558), stake.Powers[0])

	latency, _, err := ReadLatency(filepath.Join(data, "latency", "aws21-round-trip.csv"), "", Options{})
	require.NoError(t, err)
	require.Len(t, latency.Regions, 21)
	require.Equal(t, 151280*time.Microsecond, latency.Between(0, 1))

	latency, _, err = ReadLatency(filepath.Join(data, "latency", "aws13.csv"), "", Options{})
	require.NoError(t, err)
	require.Equal(t, 7*time.Millisecond, latency.Between(0, 1))
}
