package cost

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// The command's test has every cell of the survey's table.
func TestSizesChangeTheCost(t *testing.T) {
	model := Survey(10, 100)
	before, err := model.Rows()
	require.NoError(t, err)
	require.Equal(t, Row{"themis", 359136, 100000, 359136.0 / 239616, 1000}, before[2])

	model.Tx++
	after, err := model.Rows()
	require.NoError(t, err)
	require.Equal(t, before[0].Bytes+9*100, after[0].Bytes, "one more byte of each transaction, to nine nodes")
}

func TestOverflowIsAnError(t *testing.T) {
	_, err := Survey(1_000_000, 1_000_000_000).Rows()
	require.ErrorContains(t, err, "64 bits")
}
