// Package workload generates evidence for benchmarks and tests of the ordering
// rules: the usual case, and the costliest that we know how to craft. All of it
// is synthetic, and a seed fixes it.
package workload

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/fairorder/fairchain/internal/input/netmodel"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// Steady is honest validators under an even load. Each transaction enters at a
// random validator, and travels straight to every other.
type Steady struct {
	Powers  []int64
	Latency netmodel.Latency
	Txs     int
	// Span is the time over which the transactions are sent.
	Span time.Duration
	// Jitter is the mean of an exponential delay that each delivery adds.
	Jitter time.Duration
	Seed   uint64
}

// Usual is 1,000 transactions a second through the generated world and stake.
func Usual(validators, txs int) Steady {
	return Steady{
		Powers: netmodel.Stake(validators), Latency: netmodel.World(),
		Txs: txs, Span: time.Duration(txs) * time.Millisecond, Jitter: 2 * time.Millisecond, Seed: 1,
	}
}

// Evidence gives every validator's complete report. As on a chain, a
// transaction's number says nothing about when it was sent.
func (s Steady) Evidence() ordering.Evidence {
	random := rand.New(rand.NewPCG(s.Seed, 0))
	arrivals := make([][]time.Duration, len(s.Powers))
	for range s.Txs {
		sent, entry := time.Duration(random.Float64()*float64(s.Span)), random.IntN(len(s.Powers))
		for v := range arrivals {
			jitter := time.Duration(random.ExpFloat64() * float64(s.Jitter))
			arrivals[v] = append(arrivals[v], sent+s.Latency.Between(entry, v)+jitter)
		}
	}
	evidence := ordering.Evidence{TxCount: s.Txs}
	for v, at := range arrivals {
		report := ordering.Report{Power: s.Powers[v], Txs: count(s.Txs), CutoffMs: math.MaxInt64}
		slices.SortStableFunc(report.Txs, func(a, b int32) int { return cmp.Compare(at[a], at[b]) })
		for _, tx := range report.Txs {
			report.TimesMs = append(report.TimesMs, at[tx].Milliseconds())
		}
		evidence.TotalPower += report.Power
		evidence.Reports = append(evidence.Reports, report)
	}
	return evidence
}

// count gives 0..n-1.
func count(n int) []int32 {
	txs := make([]int32, n)
	for i := range txs {
		txs[i] = int32(i)
	}
	return txs
}
