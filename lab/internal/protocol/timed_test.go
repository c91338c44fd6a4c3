package protocol

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

var timestampRules = []string{"median", "pompe", "chronos", "wendy-timed", "hashgraph"}

func TestTimestampRulesKeepPairsWhoseHonestStampsAreApart(t *testing.T) {
	for _, name := range timestampRules {
		forCoveredPairs(t, name, func(w *world, a, b int32) bool {
			return slices.Max(w.honestTimes(a)) < slices.Min(w.honestTimes(b))
		}, func(w *world, a, b int32) bool { return slices.Index(w.order, a) < slices.Index(w.order, b) })
	}
}

// The liar answers first, so it is in every quorum.
func TestOneLiarOfFourSwapsOverlappingStampsUnderEachTimestampRule(t *testing.T) {
	for _, name := range timestampRules {
		w := start(t, name, Params{MaxFaulty: -1, Gamma: 1}, [][]int64{{200, 0}, {100, 103}, {105, 108}, {110, 113}})
		w.round([]int{0, 1, 2, 3}, math.MaxInt32, 0)
		require.Equal(t, []int32{1, 0}, w.order, name)
	}
}

func TestAHostileSenderPicksItsOwnStampsUnderPompeOnly(t *testing.T) {
	for name, wantMs := range map[string]int64{"pompe": 20, "chronos": 30} {
		w := start(t, name, Params{MaxFaulty: 1, Gamma: 1}, [][]int64{{40}, {30}, {20}, {10}})
		w.round([]int{0, 1, 2, 3}, math.MaxInt32, 0)
		require.Equal(t, wantMs, w.timesMs[0], name)
	}
}

func TestHashgraphBreaksATieByTheNeighboursOfTheUpperMedian(t *testing.T) {
	w := start(t, "hashgraph", Params{MaxFaulty: 1, Gamma: 1}, [][]int64{{1, 9, 9}, {12, 11, 11}, {20, 20, 20}, {30, 40, 35}})
	w.round(w.everyone(), math.MaxInt32, 0)
	require.Equal(t, []int32{2, 1, 0}, w.order)
	require.Equal(t, int64(20), w.timesMs[0])
}

func TestInferenceLetsNoSenderBackdateBeyondTheTolerance(t *testing.T) {
	forCoveredPairs(t, "inference", func(w *world, a, b int32) bool {
		predicted := w.txs[a].PredictedMs[0]
		return predicted+w.params.ToleranceMs < slices.Min(w.honestTimes(b))
	}, func(w *world, a, b int32) bool { return slices.Index(w.order, a) < slices.Index(w.order, b) })
}

func TestInferenceRejectsALateOrBackdatedTransaction(t *testing.T) {
	w := start(t, "inference", Params{MaxFaulty: 1, Gamma: 1, ToleranceMs: 5},
		[][]int64{{10, 10, 50}, {20, 90, 50}, {30, 90, 50}, {99, 40, 50}})
	for tx := range w.txs {
		w.txs[tx].PredictedMs = []int64{12, 22, 32, 42}
	}
	w.round(w.everyone(), 200, 0)
	require.Equal(t, []int32{0}, w.order)
	require.Equal(t, int64(32), w.timesMs[0])
	require.Equal(t, []int32{1, 2}, w.rejected)
}
