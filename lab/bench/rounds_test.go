package bench

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/load"
)

func TestThroughputsShareRoundsAndTheFasterBaseline(t *testing.T) {
	chosen, err := choose([]string{"throughput/median", "wire", "throughput/shuffle", "throughput/median"})
	require.NoError(t, err)
	r := &run{settings: settings{runs: 3}, chosen: chosen, progress: t.Logf}
	// App wins one round, and flood the others.
	rates := map[string][]float64{"noneapp": {90, 210, 90}, "noneflood": {100, 200, 120}, "median": {95, 180, 120}, "none": {1, 1, 1}}
	var order []string
	r.rounds = r.playRounds(func(o ordering, mempool string) (rate, cpuMs float64) {
		name := o.rule + mempool
		order, rate, rates[name] = append(order, name), rates[name][0], rates[name][1:]
		return rate, 1000 / rate
	})
	require.Equal(t, []string{"median", "noneapp", "noneflood", "none", "none", "noneflood", "noneapp", "median"}, order[:8])
	require.Len(t, order, 12)

	got := r.compare(side{ordering: ordering{rule: "median"}})
	require.Equal(t, "flood", got.BaselineMempool)
	require.Equal(t, []float64{0.9, 0.95, 1}, []float64{got.Lowest, got.Ratio, got.Highest})
	require.InEpsilon(t, 1/0.95, got.CPURatio, 1e-9)
}

func TestOverloadFailsOnALossOrAnUnclearRefusal(t *testing.T) {
	require.NoError(t, keptOrRefused(load.Report{Accepted: 1, Reasons: map[string]int{"refused: mempool is full: busy": 1}}))
	require.ErrorContains(t, keptOrRefused(load.Report{Accepted: 1, Lost: 1}), "never ran")
	require.ErrorContains(t, keptOrRefused(load.Report{Accepted: 1, Reasons: map[string]int{"refused: no answer": 1}}), "no answer")
}
