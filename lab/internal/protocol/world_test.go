package protocol

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

const lastArrivalMs = 300

// A world is equal nodes, of which the first f lie, and one run of a protocol among them.
type world struct {
	t        *testing.T
	random   *rand.Rand
	spec     Spec
	params   Params
	protocol Protocol
	faulty   int
	txs      []Tx
	// received[v][tx] is the truth, and claimed what v reports.
	received, claimed [][]int64

	order    []int32
	groupOf  map[int32]int
	timesMs  map[int32]int64
	rejected []int32
}

func start(t *testing.T, name string, params Params, received [][]int64) *world {
	t.Helper()
	spec, err := Find(name)
	require.NoError(t, err)
	params.TotalPower = int64(len(received))
	params, err = spec.Resolve(params)
	require.NoError(t, err)
	w := &world{
		t: t, random: rand.New(rand.NewPCG(0, 0)), spec: spec, params: params, protocol: spec.New(params),
		received: received, claimed: slices.Clone(received), groupOf: map[int32]int{}, timesMs: map[int32]int64{},
	}
	for tx := range received[0] {
		w.txs = append(w.txs, Tx{Hash: uint64(tx), Key: tx % 2, Hostile: tx%3 == 0})
	}
	return w
}

// randomWorld has as many liars as the protocol tolerates.
func randomWorld(t *testing.T, name string, seed uint64) *world {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 0))
	draw := func(base []int64, spreadMs int64) []int64 {
		times := slices.Clone(base)
		for i := range times {
			times[i] += random.Int64N(spreadMs)
		}
		return times
	}
	none := make([]int64, 2+random.IntN(7))
	sent, spreadMs := draw(none, 150), 1+random.Int64N(150)
	received := make([][]int64, 4+random.IntN(12))
	for v := range received {
		received[v] = draw(sent, spreadMs)
	}
	w := start(t, name, Params{MaxFaulty: -1, Gamma: []float64{1, 0.9, 0.8}[random.IntN(3)], Kappa: random.Int64N(2), ToleranceMs: 60}, received)
	w.random, w.faulty = random, int(w.params.MaxFaulty)
	for v := range w.faulty {
		w.claimed[v] = draw(none, lastArrivalMs)
		for tx := range w.claimed[v] {
			if seed%2 == 0 {
				w.claimed[v][tx] = lastArrivalMs - 2*sent[tx]
			}
		}
	}
	for tx := range w.txs {
		w.txs[tx].PredictedMs = slices.Repeat([]int64{sent[tx] + spreadMs/2}, len(received))
	}
	return w
}

func (w *world) report(v int, cutoffMs int64) Report {
	r := ordering.Report{Power: 1, CutoffMs: cutoffMs}
	for tx, at := range w.claimed[v] {
		if at <= cutoffMs && !slices.Contains(w.order, int32(tx)) && !slices.Contains(w.rejected, int32(tx)) {
			r.Txs = append(r.Txs, int32(tx))
		}
	}
	slices.SortStableFunc(r.Txs, func(a, b int32) int { return cmp.Compare(w.claimed[v][a], w.claimed[v][b]) })
	for _, tx := range r.Txs {
		r.TimesMs = append(r.TimesMs, w.claimed[v][tx])
	}
	return Report{Report: r, Validator: v}
}

// round decides on the reports of these nodes, which end within slackMs after cutoffMs.
func (w *world) round(nodes []int, cutoffMs, slackMs int64) {
	round := Round{Txs: w.txs}
	for rank, v := range nodes {
		r := w.report(v, cutoffMs+w.random.Int64N(slackMs+1))
		r.Rank = rank
		round.Reports = append(round.Reports, r)
	}
	output, err := w.protocol.Decide(round)
	require.NoError(w.t, err)
	for _, group := range output.Groups {
		number := len(w.order)
		for _, tx := range group {
			w.order, w.groupOf[tx], w.timesMs[tx] = append(w.order, tx), number, output.TimesMs[tx]
		}
	}
	w.rejected = append(w.rejected, output.Rejected...)
}

func (w *world) everyone() []int { return w.random.Perm(len(w.received)) }

// play has a hostile leader keep the liars and a bare quorum. Once everything
// has arrived and every report is in, each transaction must be decided, once.
func (w *world) play() {
	for cutoffMs := int64(0); cutoffMs < lastArrivalMs; cutoffMs += 60 {
		nodes := w.everyone()
		slices.SortStableFunc(nodes, func(a, b int) int { return min(a, w.faulty) - min(b, w.faulty) })
		w.round(nodes[:w.spec.Quorum(w.params)], cutoffMs, 59)
	}
	w.round(w.everyone(), math.MaxInt32, 0)
	decided := slices.Sorted(slices.Values(slices.Concat(w.order, w.rejected)))
	require.Len(w.t, decided, len(w.txs))
	require.Len(w.t, slices.Compact(decided), len(w.txs))
}

// first counts the nodes from the given one on that really received a before b.
func (w *world) first(from int, a, b int32) (count int64) {
	for _, at := range w.received[from:] {
		if at[a] < at[b] {
			count++
		}
	}
	return count
}

func (w *world) honestTimes(tx int32) (times []int64) {
	for _, at := range w.received[w.faulty:] {
		times = append(times, at[tx])
	}
	return times
}

// forCoveredPairs plays many worlds, and requires that wherever a guarantee
// covers a pair, it holds.
func forCoveredPairs(t *testing.T, name string, covers, holds func(w *world, a, b int32) bool) {
	t.Helper()
	covered := 0
	for seed := range uint64(400) {
		w := randomWorld(t, name, seed)
		w.play()
		for _, a := range w.order {
			for _, b := range w.order {
				if a != b && covers(w, a, b) {
					covered++
					require.True(t, holds(w, a, b), "%s, seed %d: %d and %d ran as %v", name, seed, a, b, w.order)
				}
			}
		}
	}
	require.Greater(t, covered, 300, name)
}

// lined turns each node's order of transactions into times.
func lined(orders ...[]int32) [][]int64 {
	times := make([][]int64, len(orders))
	for v, order := range orders {
		times[v] = make([]int64, len(order))
		for position, tx := range order {
			times[v][tx] = int64(position)
		}
	}
	return times
}
