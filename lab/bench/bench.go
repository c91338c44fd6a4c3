// Package bench is `lab bench`. It measures what ordering costs on the code that
// the chain runs, each value beside a baseline from the same run.
package bench

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/fairorder/fairchain/internal/input/netmodel"
)

// row is one measurement.
type row struct {
	Name     string  `json:"name"`
	Value    float64 `json:"value"`
	Baseline float64 `json:"baseline"`
	Unit     string  `json:"unit"`
	Ratio    float64 `json:"ratio"`
	// Lowest and Highest are the ratios of single samples, where there are several.
	Lowest  float64 `json:"lowest,omitempty"`
	Highest float64 `json:"highest,omitempty"`
	// CPU is the processor time for each transaction, summed over the nodes.
	CPU         float64 `json:"cpu_ms,omitempty"`
	BaselineCPU float64 `json:"baseline_cpu_ms,omitempty"`
	CPURatio    float64 `json:"cpu_ratio,omitempty"`
	// BaselineMempool is that of the stock chain that a throughput is set beside.
	BaselineMempool string `json:"baseline_mempool,omitempty"`
	Goal            string `json:"goal,omitempty"`
	Note            string `json:"note,omitempty"`
	// Parts is given by the wire group.
	Parts *traffic `json:"parts,omitempty"`
}

// sample is a value and its baseline.
type sample struct{ value, baseline float64 }

func (s sample) ratio() float64 { return s.value / s.baseline }

// median picks the sample with the middle ratio.
func median(unit string, samples ...sample) row {
	samples = slices.SortedFunc(slices.Values(samples), func(a, b sample) int { return cmp.Compare(a.ratio(), b.ratio()) })
	middle := samples[len(samples)/2]
	r := row{Value: middle.value, Baseline: middle.baseline, Unit: unit, Ratio: middle.ratio()}
	if len(samples) > 1 {
		r.Lowest, r.Highest = samples[0].ratio(), samples[len(samples)-1].ratio()
	}
	return r
}

// settings are the flags.
type settings struct {
	powers  []int64
	latency netmodel.Latency
	txs     int
	blocks  int
	seconds int
	runs    int
	// processes is the number of validators in the network group.
	processes int
	// mempool is empty for the localnet's default.
	mempool string
	// baselineMempool, if set, is that of every baseline on real processes.
	baselineMempool string
	// config is empty for the localnet's own.
	config string
}

// run is one invocation. Measurements that share a chain run it once.
type run struct {
	settings
	ctx         context.Context
	dir         string
	progress    func(format string, args ...any)
	chains      map[ordering][]measured
	backlogs    map[int]backlog
	throughputs map[ordering]float64
	// chosen is all that this invocation measures, so that benchmarks can share baselines.
	chosen        []benchmark
	rounds        map[side][]saturation
	stockOverload map[string]overloaded
	// These two are set only while signers are measured.
	blockBytes int64
	signing    requests
}

type benchmark struct {
	name, goal string
	// measure gives one row, or several whose names each add to the benchmark's.
	measure func(*run) []row
}

func single(name, goal string, measure func(*run) row) benchmark {
	return benchmark{name, goal, func(r *run) []row { return []row{measure(r)} }}
}

func benchmarks() []benchmark {
	var (
		med     = ordering{rule: "median"}
		ranked  = ordering{rule: "ranked-pairs"}
		themis  = ordering{rule: "themis"}
		shuffle = ordering{rule: "none", shuffle: true}
		blind   = ordering{rule: "none", blind: true}
	)
	return []benchmark{
		single("wire/median", "at most 1.65", med.wire),
		single("wire/ranked-pairs", "at most 1.5", ranked.wire),
		single("wire/shuffle", "at most 2.5", shuffle.wire),
		single("wire/blind", "at most 3.7", blind.wire),
		single("wire/median+shuffle", "", ordering{rule: "median", shuffle: true}.wire),
		single("verify/median", "at most 0.25", med.verify),
		single("verify/ranked-pairs", "at most 0.5", ranked.verify),
		single("verify/themis", "at most 0.5", themis.verify),
		single("verify/ranked-pairs-worst", "at most 1", ranked.verifyWorst),
		single("open/propose", "at most 6", func(r *run) row { return blind.open(r, func(m measured) float64 { return m.prepareCPU }) }),
		single("open/verify", "at most 2", func(r *run) row { return blind.open(r, func(m measured) float64 { return m.processCPU }) }),
		{"gas/garbage", "", garbageGas},
		single("growth/median", "at most 15", med.growth),
		single("growth/ranked-pairs", "at most 15", ranked.growth),
		single("growth/themis", "at most 15", themis.growth),
		{"scale/median", "", med.scale},
		{"scale/ranked-pairs", "", ranked.scale},
		{"scale/themis", "", themis.scale},
		{"signer", "", signer},
		single("backlog/time", "at most 2", backlogTime),
		single("backlog/memory", "at most 10", backlogMemory),
		throughput("throughput/median", "at least 0.95"),
		throughput("throughput/ranked-pairs", "at least 0.95"),
		throughput("throughput/shuffle", "at least 0.9"),
		throughput("throughput/blind", "at least 0.4"),
		{"overload/app", overloadGoal, func(r *run) []row { return med.overload(r, "app") }},
		{"overload/flood", overloadGoal, func(r *run) []row { return med.overload(r, "flood") }},
		single("latency/median", "at most 1.25 blocks more", med.latency),
		single("latency/blind", "at most 1.25 blocks more", blind.latency),
		single("latency/median+blind", "at most 2.25 blocks more", ordering{rule: "median", blind: true}.latency),
		single("resolution/median", "at least 0.99", med.resolution),
		{"sequencer/foreign", "at most 1.1", med.foreignTraffic},
		{"sequencer/throughput", "", med.sequencerThroughput},
		{"network", "", network},
	}
}

// choose finds benchmarks by name or by the part before the slash. No names mean all.
func choose(names []string) ([]benchmark, error) {
	all := benchmarks()
	if len(names) == 0 {
		return all, nil
	}
	var chosen []benchmark
	for _, name := range names {
		before := len(chosen)
		for _, b := range all {
			if b.name == name || strings.HasPrefix(b.name, name+"/") {
				chosen = append(chosen, b)
			}
		}
		if len(chosen) == before {
			return nil, fmt.Errorf("there is no benchmark %q; --help lists them", name)
		}
	}
	return chosen, nil
}

// failure unwinds a measurement. The driver reports through a test's interface,
// whose Fatalf must not return.
type failure struct{ error }

func (r *run) must(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func (r *run) one(b benchmark) (rows []row, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			f, ok := cause.(failure)
			if !ok {
				panic(cause)
			}
			err = fmt.Errorf("%s: %w", b.name, f.error)
		}
	}()
	r.progress("%s", b.name)
	rows = b.measure(r)
	for i := range rows {
		rows[i].Name, rows[i].Goal = b.name+rows[i].Name, b.goal
	}
	return rows, nil
}
