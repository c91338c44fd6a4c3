//go:build unix

package ordering_test

import (
	"fmt"
	"syscall"
	"testing"

	"github.com/fairorder/fairchain/internal/input/netmodel"
	"github.com/fairorder/fairchain/internal/testrig/workload"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// cpuMs is the process's processor time, which a busy machine does not inflate.
func cpuMs(b *testing.B) float64 {
	b.Helper()
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e6
}

func benchmarkRules(b *testing.B, name string, evidence func() ordering.Evidence) {
	b.Helper()
	for _, rule := range allRules {
		b.Run(fmt.Sprintf("%s/%s", name, rule), func(b *testing.B) {
			e := evidence()
			b.ReportAllocs()
			var result ordering.Result
			start := cpuMs(b)
			for b.Loop() {
				result = order(b, rule, e)
			}
			b.ReportMetric((cpuMs(b)-start)/float64(b.N), "cpu-ms/op")
			b.ReportMetric(float64(len(result.Order)), "due")
			b.ReportMetric(float64(len(result.Groups)), "groups")
		})
	}
}

func BenchmarkUsual(b *testing.B) {
	for _, txs := range []int{1000, 10_000} {
		benchmarkRules(b, fmt.Sprint(txs), workload.Usual(100, txs).Evidence)
	}
}

func BenchmarkCrafted(b *testing.B) {
	for _, entries := range []int{1000, 1500, 4096} {
		for _, craft := range workload.Crafts() {
			benchmarkRules(b, fmt.Sprint(entries, "/", craft.Name), func() ordering.Evidence {
				return craft.Evidence(netmodel.Stake(100), entries, 1)
			})
		}
	}
}
