package bench

import (
	"fmt"
	"runtime"
	"time"

	"github.com/fairorder/fairchain/internal/testrig/workload"
	rules "github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const megabyte = 1 << 20

// growth compares the rule alone on ten times the transactions, at the same rate.
func (o ordering) growth(r *run) row {
	order := func(e rules.Evidence) func() {
		return func() {
			_, err := rules.Order(rules.Rule(o.rule), e)
			r.must(err)
		}
	}
	small, large := order(r.evidence(r.powers, r.txs, blockTime)), order(r.evidence(r.powers, 10*r.txs, 10*blockTime))
	result := timeInTurns(large, small)
	result.Note = fmt.Sprintf("%.0f MB allocated for %d transactions", allocatedMB(large), 10*r.txs)
	return result
}

// evidence is the reports on transactions that arrive over a span of time.
func (r *run) evidence(powers []int64, txs int, span time.Duration) rules.Evidence {
	return workload.Steady{Powers: powers, Latency: r.latency, Txs: txs, Span: span, Jitter: 2 * time.Millisecond, Seed: 1}.Evidence()
}

// timeInTurns runs a step and its baseline alternately, five times each.
func timeInTurns(step, baseline func()) row {
	var samples []sample
	for range 5 {
		samples = append(samples, sample{timed(step).wall, timed(baseline).wall})
	}
	return median("ms", samples...)
}

// backlog is a chain with many transactions pending.
type backlog struct{ blockMs, memoryMB float64 }

// backlog times the block that takes the first 4,096 of the pending: Prepare,
// Process, Extend, Finalize and Commit.
func (r *run) backlog(pending int) backlog {
	if b, ok := r.backlogs[pending]; ok {
		return b
	}
	r.progress("  %d transactions pending", pending)
	c := r.newChain(ordering{rule: "median"}, []int64{1, 1}, 1000, func(*types.Params) {})
	before := heapBytes()
	for range pending {
		c.Advance(200 * time.Microsecond)
		c.send()
	}
	b := backlog{memoryMB: (heapBytes() - before) / apps / megabyte}
	c.next()
	b.blockMs = c.next().whole
	r.backlogs[pending] = b
	return b
}

func heapBytes() float64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func backlogTime(r *run) row {
	return median("ms", sample{r.backlog(50_000).blockMs, r.backlog(5000).blockMs})
}

func backlogMemory(r *run) row {
	return median("MB", sample{r.backlog(50_000).memoryMB, r.backlog(5000).memoryMB})
}
