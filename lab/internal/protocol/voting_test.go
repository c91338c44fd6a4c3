package protocol

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func gammaPair(w *world, a, b int32) bool { return w.first(0, a, b) >= w.params.GammaPower() }

func inNoLaterGroup(w *world, a, b int32) bool { return w.groupOf[a] <= w.groupOf[b] }

// leadsTo looks for a chain of steps from one transaction to another.
func (w *world) leadsTo(from, to int32, step func(a, b int32) bool) bool {
	reached := []int32{from}
	for i := 0; i < len(reached); i++ {
		for _, next := range w.order {
			if !slices.Contains(reached, next) && step(reached[i], next) {
				reached = append(reached, next)
			}
		}
	}
	return slices.Contains(reached, to)
}

// inNoLaterCycle allows Themis's cycle that it outputs in parts: honest nodes
// really received each of its steps in order.
func inNoLaterCycle(w *world, a, b int32) bool {
	return inNoLaterGroup(w, a, b) || w.leadsTo(b, a, func(x, y int32) bool { return w.first(w.faulty, x, y) > 0 })
}

func TestAequitasIsBatchFair(t *testing.T) { forCoveredPairs(t, "aequitas", gammaPair, inNoLaterGroup) }

func TestThemisIsBatchFair(t *testing.T) {
	forCoveredPairs(t, "themis-paper", gammaPair, inNoLaterCycle)
}

// Two liars of nine and one honest node hold a and b, ahead of the solid c. The
// liars put b first, but that is short of T, so the pair waits for later lists.
func TestThemisLeavesAWeakPairOpenUntilLaterListsSettleIt(t *testing.T) {
	const a, b, c, late = 0, 1, 2, 50
	w := start(t, "themis-paper", Params{MaxFaulty: 2, Gamma: 1}, slices.Concat(
		slices.Repeat([][]int64{{2, 1, 3}}, 2), [][]int64{{1, 2, 3}},
		slices.Repeat([][]int64{{late, late + 1, 3}}, 2), slices.Repeat([][]int64{{late, late + 1, late + 2}}, 4)))
	w.round([]int{0, 1, 2, 3, 4, 5, 6}, 10, 0)
	require.Empty(t, w.order)
	w.round(w.everyone(), 2*late, 0)
	require.Equal(t, []int32{a, b, c}, w.order)
}

func TestRashnuIsBatchFairOnConflictingPairs(t *testing.T) {
	forCoveredPairs(t, "rashnu", func(w *world, a, b int32) bool { return w.txs[a].Key == w.txs[b].Key && gammaPair(w, a, b) }, inNoLaterCycle)
}

func TestRashnuLetsOtherPairsGo(t *testing.T) {
	w := start(t, "rashnu", Params{Gamma: 1}, lined([]int32{1, 0}, []int32{1, 0}))
	w.round(w.everyone(), 9, 0)
	require.Equal(t, []int32{0, 1}, w.order)
}

func TestQuickIsDifferentiallyFair(t *testing.T) {
	forCoveredPairs(t, "quick", func(w *world, a, b int32) bool {
		notFirst := int64(len(w.received)-w.faulty) - w.first(w.faulty, a, b)
		return w.first(w.faulty, a, b)-notFirst > 2*w.params.MaxFaulty+w.params.Kappa
	}, inNoLaterGroup)
}

func TestWendyKeepsWhatEveryHonestNodeAgreesOn(t *testing.T) {
	forCoveredPairs(t, "wendy", func(w *world, a, b int32) bool {
		return w.first(w.faulty, a, b) == int64(len(w.received)-w.faulty)
	}, inNoLaterGroup)
}

func TestStreamingGivesAPrefixOfRankedPairsOnTheWholeStream(t *testing.T) {
	early := 0
	for seed := range uint64(1000) {
		w := randomWorld(t, "streaming-ranked-pairs", seed)
		for cutoffMs := int64(0); cutoffMs < 240; cutoffMs += 30 {
			w.round(w.everyone(), cutoffMs, 29)
		}
		early += len(w.order)
		w.round(w.everyone(), math.MaxInt32, 0)
		whole := randomWorld(t, "ranked-pairs", seed)
		whole.claimed = w.claimed
		whole.round(whole.everyone(), math.MaxInt32, 0)
		require.Equal(t, whole.order, w.order, "seed %d", seed)
	}
	require.Greater(t, early, 500, "it must not wait for the end of the stream")
}

// This is for every γ at once: the pair's own support stands for γn.
func TestStreamingJustifiesEachReversalByAChainInOutputOrder(t *testing.T) {
	forCoveredPairs(t, "streaming-ranked-pairs", func(w *world, a, b int32) bool {
		return slices.Index(w.order, b) < slices.Index(w.order, a)
	}, func(w *world, a, b int32) bool {
		needed := w.first(0, a, b) - 2*int64(w.faulty)
		return w.leadsTo(b, a, func(x, y int32) bool {
			return slices.Index(w.order, x) < slices.Index(w.order, y) && int64(len(w.received))-w.first(0, y, x) >= needed
		})
	})
}

func TestStreamingStallsWithoutEveryList(t *testing.T) {
	w := start(t, "streaming-ranked-pairs", Params{Gamma: 1}, slices.Repeat([][]int64{{1, 2}}, 4))
	w.round([]int{0, 1, 2}, 9, 0)
	require.Empty(t, w.order)
}

// Three nodes cut the stream into threes at different offsets, and receive the
// first of each three last. Two of them then have k before k+1, and two have k+2
// before k, so the cycles overlap without end.
func growingCycle(txs int) [][]int64 {
	received := make([][]int64, 3)
	for v := range received {
		for tx := range txs {
			received[v] = append(received[v], int64(10*tx+[]int{60, 0, 30}[(tx+v)%3]))
		}
	}
	return received
}

func TestAequitasStallsOnAGrowingCycleAndTheOthersDoNot(t *testing.T) {
	const txs = 60
	ran := func(name string) int {
		w := start(t, name, Params{Gamma: 0.6}, growingCycle(txs))
		for cutoffMs := int64(0); cutoffMs < 10*(txs-10); cutoffMs += 20 {
			w.round(w.everyone(), cutoffMs, 0)
		}
		return len(w.order)
	}
	require.Less(t, ran("aequitas"), 3)
	for _, name := range []string{"themis-paper", "themis", "ranked-pairs"} {
		require.Greater(t, ran(name), txs-20, name)
	}
}

// Thirds of the network see A B X, B X A and X A B. X is 2, 0, 1, and the
// planted pair is 3 and 4.
func TestCondorcetAttackReversesHonestTrafficUnderThePapersThemisAlone(t *testing.T) {
	honestOrder := func(name string) []int32 {
		w := start(t, name, Params{Gamma: 1}, lined([]int32{3, 4, 2, 0, 1}, []int32{4, 2, 0, 1, 3}, []int32{2, 0, 1, 3, 4}))
		w.round(w.everyone(), 9, 0)
		return slices.DeleteFunc(w.order, func(tx int32) bool { return tx > 2 })
	}
	require.NotEqual(t, []int32{2, 0, 1}, honestOrder("themis-paper"))
	for _, name := range []string{"themis", "ranked-pairs", "streaming-ranked-pairs"} {
		require.Equal(t, []int32{2, 0, 1}, honestOrder(name), name)
	}
}

func TestEveryComponentOfATournamentGetsAHamiltonianCycle(t *testing.T) {
	for seed := range uint64(2000) {
		edge := func(a, b int32) bool {
			return a != b && (Mix(seed, uint64(min(a, b)), uint64(max(a, b)))%3 > 0) == (a < b)
		}
		n := 1 + rand.New(rand.NewPCG(seed, 0)).IntN(9)
		groups := components(n, edge)
		require.Len(t, slices.Concat(groups...), n)
		for g, group := range groups {
			cycle := hamiltonianCycle(group, edge)
			require.ElementsMatch(t, group, cycle)
			for i, a := range cycle {
				require.True(t, len(cycle) == 1 || edge(a, cycle[(i+1)%len(cycle)]), "seed %d", seed)
				require.False(t, slices.ContainsFunc(slices.Concat(groups[:g]...), func(b int32) bool { return edge(a, b) }), "seed %d", seed)
			}
		}
	}
}

func TestBoundsOnTheFaulty(t *testing.T) {
	for _, c := range []struct {
		spec  Spec
		n, f  int64
		gamma float64
	}{{aequitasSpec, 4, 0, 1}, {aequitasSpec, 5, 1, 1}, {themisSpec, 100, 2, 0.55}, {themisSpec, 13, 1, 0.8}, {pompeSpec, 4, 1, 1}, {quickSpec, 21, 6, 1}} {
		p, err := c.spec.Resolve(Params{TotalPower: c.n, MaxFaulty: -1, Gamma: c.gamma})
		require.NoError(t, err)
		require.Equal(t, c.f, p.MaxFaulty, c.spec.Name)
		_, err = c.spec.Resolve(Params{TotalPower: c.n, MaxFaulty: c.f + 1, Gamma: c.gamma})
		require.ErrorContains(t, err, "--max-faulty")
	}
	require.Equal(t, int64(55), Params{TotalPower: 100, Gamma: 0.55}.GammaPower())
}
