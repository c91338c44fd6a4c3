package bench

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"

	"github.com/fairorder/fairchain/internal/client/load"
)

// stockMempool is that of the baseline. It is the same as the measured chain's
// unless asked, because flood clogs under a saturating load and would flatter us.
func (r *run) stockMempool() string {
	return cmp.Or(r.baselineMempool, r.mempool, "app")
}

// saturated is the throughput when clients send as fast as the nodes take it,
// and the nodes' processor time for each transaction that ran.
func (r *run) saturated(o ordering, mempool string) (rate, cpuMs float64) {
	r.withLocalnet(o, mempool, func(n localnet) {
		report := n.load(load.Options{Light: o.blind, Started: func() { cpuMs = -n.cpuMs() }, Drained: func() { cpuMs += n.cpuMs() }})
		rate, cpuMs = report.Throughput, cpuMs/float64(report.Ran)
	})
	r.progress("    %.0f tx/s, %.2f ms of processor time each", rate, cpuMs)
	return rate, cpuMs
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

// throughput takes turns with the stock chain, since a machine's speed drifts by
// more than ordering costs.
func (o ordering) throughput(r *run) row {
	rates, cpu := make([]sample, r.runs), make([]sample, r.runs)
	for i := range rates {
		rates[i].baseline, cpu[i].baseline = r.saturated(stock, r.stockMempool())
		rates[i].value, cpu[i].value = r.saturated(o, r.mempool)
	}
	result := median("tx/s", rates...)
	r.throughputs[o] = result.Value
	result.Note = "against the " + r.stockMempool() + " mempool"
	if same := cpu[slices.Index(rates, sample{value: result.Value, baseline: result.Baseline})]; same.value > 0 {
		result.CPU, result.BaselineCPU = same.value, same.baseline
		result.Note += fmt.Sprintf("; %.2f ms of processor time each, against %.2f, on all nodes together", same.value, same.baseline)
	}
	return result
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
