package bench

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"strconv"

	"github.com/fairorder/fairchain/internal/client/load"
)

// floodWindow is how many transactions may be pending under flood, which rechecks
// them all after each block, and so gives its best when it is not overfilled.
// On two cores, both 700 and no bound gave about an eighth less.
const floodWindow = 2000

// stockMempool is that of a latency's baseline.
func (r *run) stockMempool() string {
	return cmp.Or(r.baselineMempool, r.mempool, "app")
}

// saturated is the throughput when clients send as fast as the nodes take it,
// and the nodes' processor time for each transaction that ran.
func (r *run) saturated(o ordering, mempool string) (rate, cpuMs float64) {
	r.withLocalnet(o, mempool, func(n localnet) {
		options := saturating(mempool)
		options.Light = o.blind
		report := n.load(n.metered(options, &cpuMs))
		rate, cpuMs = report.Throughput, cpuMs/float64(report.Ran)
	})
	r.progress("    %.0f tx/s, %.2f ms of processor time each", rate, cpuMs)
	return rate, cpuMs
}

func saturating(mempool string) load.Options {
	if mempool == "flood" {
		return load.Options{Window: floodWindow}
	}
	return load.Options{}
}

// metered makes a load leave in cpuMs the processor time that the nodes spent on it.
func (n localnet) metered(o load.Options, cpuMs *float64) load.Options {
	o.Started, o.Drained = func() { *cpuMs = -n.cpuMs() }, func() { *cpuMs += n.cpuMs() }
	return o
}

// cpuMs is the processor time that the nodes have used, or zero on a system without /proc.
func (n localnet) cpuMs() (total float64) {
	// The user and system times follow the process's name, in hundredths of a second.
	const userField, tickMs = 11, 10
	for _, node := range n.status.Nodes {
		stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", node.PID))
		if err != nil {
			return 0
		}
		for _, field := range bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:])[userField:][:2] {
			ticks, err := strconv.ParseFloat(string(field), 64)
			n.r.must(err)
			total += ticks * tickMs
		}
	}
	return total
}

// latency is the median wait under a light load, in that chain's own blocks.
func (o ordering) latency(r *run) row {
	wait := func(o ordering, mempool string) (blocks float64) {
		r.withLocalnet(o, mempool, func(n localnet) {
			report := n.load(load.Options{Rate: 50, Light: o.blind})
			blocks = report.Latency.P50 / report.BlockMs
			r.progress("    %.0f ms, with a block every %.0f", report.Latency.P50, report.BlockMs)
		})
		return blocks
	}
	result := median("blocks", sample{value: wait(o, r.mempool), baseline: wait(stock, r.stockMempool())})
	result.Note = fmt.Sprintf("%.2f blocks more, against the %s mempool", result.Value-result.Baseline, r.stockMempool())
	return result
}
