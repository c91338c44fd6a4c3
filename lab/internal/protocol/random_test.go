package protocol

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

const trials = 3000

// orders decides a block of three transactions under many seeds, and counts each order.
func orders(t *testing.T, name string, prepare func(*Round)) map[string]int {
	t.Helper()
	spec, err := Find(name)
	require.NoError(t, err)
	counts := map[string]int{}
	for trial := range uint64(trials) {
		round := Round{
			Txs: []Tx{{Hash: 0}, {Hash: 1}, {Hash: 2}}, Pool: []int32{0, 1, 2}, Seed: Mix(trial, 0), Beacon: Mix(trial, 1),
			Reports: []Report{{Report: ordering.Report{Power: 1, Txs: []int32{0, 1, 2}, TimesMs: []int64{1, 2, 3}, CutoffMs: 9}}},
		}
		prepare(&round)
		output, err := spec.New(Params{TotalPower: 1, BlockTxs: 3}).Decide(round)
		require.NoError(t, err)
		counts[fmt.Sprint(slices.Concat(output.Groups...))]++
	}
	return counts
}

// shareAhead is how often transaction 2 ran before transaction 0.
func shareAhead(counts map[string]int) float64 {
	return float64(counts["[2 0 1]"]+counts["[2 1 0]"]+counts["[1 2 0]"]) / trials
}

func TestEveryOrderIsEquallyLikelyWhateverTheProposerWants(t *testing.T) {
	for _, name := range []string{"helix", "pi3", "mevade", "blindperm", "shuffle", "median+shuffle"} {
		counts := orders(t, name, func(*Round) {})
		require.Len(t, counts, 6, name)
		for order, count := range counts {
			require.InDelta(t, trials/6, count, 80, "%s: %s", name, order) // four standard deviations
		}
		require.Equal(t, counts, orders(t, name, func(r *Round) { slices.Reverse(r.Pool) }), name)
	}
}

func TestASenderGrindsItsHashAgainstHelix(t *testing.T) {
	grind := func(r *Round) { r.Txs[2].Nonce = Grind(r.Seed, r.Txs[2], 99) }
	require.InDelta(t, 0.99, shareAhead(orders(t, "helix", grind)), 0.01)
	require.InDelta(t, 0.5, shareAhead(orders(t, "blindperm", grind)), 0.04)
}

func TestHelixRefusesALeaderThatLeavesMostOut(t *testing.T) {
	require.Equal(t, map[string]int{"[]": trials}, orders(t, "helix", func(r *Round) { r.Pool = r.Pool[:1] }))
	require.Zero(t, orders(t, "helix", func(r *Round) { r.Pool = r.Pool[1:] })["[]"], "one victim is not missed")
}

func TestWithholdingKSeedsOfPiCubedGivesAChoiceOfTwoToTheK(t *testing.T) {
	for held, want := range map[int]float64{0: 0.5, 1: 0.75, 2: 0.9375} {
		counts := orders(t, "pi3", func(r *Round) {
			r.HeldSeeds = held
			r.Gain = func(order []int32) int { return slices.Index(order, 0) - slices.Index(order, 2) }
		})
		require.InDelta(t, want, shareAhead(counts), 0.035, "%d held", held)
	}
}
