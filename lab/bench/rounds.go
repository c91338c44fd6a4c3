package bench

import (
	"fmt"
	"slices"
)

// saturable are the orderings whose throughput is measured.
var saturable = map[string]ordering{
	"throughput/median":       {rule: "median"},
	"throughput/ranked-pairs": {rule: "ranked-pairs"},
	"throughput/shuffle":      {rule: "none", shuffle: true},
	"throughput/blind":        {rule: "none", blind: true},
}

// side is one of the chains that a round compares.
type side struct {
	ordering
	mempool string
}

// saturation is one side's result in one round.
type saturation struct{ rate, cpuMs float64 }

func throughput(name, goal string) benchmark {
	return single(name, goal, func(r *run) row {
		if r.rounds == nil {
			r.rounds = r.playRounds(r.saturated)
		}
		result := r.compare(side{saturable[name], r.mempool})
		r.throughputs[saturable[name]] = result.Value
		return result
	})
}

func (r *run) baselines() []side {
	if r.baselineMempool != "" {
		return []side{{stock, r.baselineMempool}}
	}
	return []side{{stock, "app"}, {stock, "flood"}}
}

// playRounds runs each chosen ordering and each baseline once a round. A machine's
// speed drifts by more than ordering costs, so the baselines are in the middle, and
// every other round goes backwards.
func (r *run) playRounds(measure func(ordering, string) (rate, cpuMs float64)) map[side][]saturation {
	var sides []side
	for _, b := range r.chosen {
		if o, ok := saturable[b.name]; ok && !slices.Contains(sides, side{o, r.mempool}) {
			sides = append(sides, side{o, r.mempool})
		}
	}
	sides = slices.Insert(sides, len(sides)/2, r.baselines()...)
	rounds := map[side][]saturation{}
	for round := range r.runs {
		r.progress("  round %d of %d", round+1, r.runs)
		for _, s := range sides {
			rate, cpuMs := measure(s.ordering, s.mempool)
			rounds[s] = append(rounds[s], saturation{rate, cpuMs})
		}
		slices.Reverse(sides)
	}
	return rounds
}

// compare sets a side beside the faster baseline, round by round. That is chosen
// once, since the faster of each round would be the luckier.
func (r *run) compare(s side) row {
	var faster side
	var others string
	for _, b := range r.baselines() {
		if faster.mempool == "" || r.meanRate(b) > r.meanRate(faster) {
			faster = b
		}
	}
	for _, b := range r.baselines() {
		if b != faster {
			others = fmt.Sprintf(", as %s reached %.2f of that", b.mempool, r.meanRate(b)/r.meanRate(faster))
		}
	}
	var rates, cpu []sample
	for i, own := range r.rounds[s] {
		base := r.rounds[faster][i]
		rates, cpu = append(rates, sample{own.rate, base.rate}), append(cpu, sample{own.cpuMs, base.cpuMs})
	}
	result := median("tx/s", rates...)
	result.BaselineMempool, result.Note = faster.mempool, "against the "+faster.mempool+" mempool"+others
	if cpu[0].baseline > 0 {
		used := median("ms", cpu...)
		result.CPU, result.BaselineCPU, result.CPURatio = used.Value, used.Baseline, used.Ratio
		result.Note += fmt.Sprintf("; %.2f ms of processor time each on all nodes together, against %.2f: %.3f", used.Value, used.Baseline, used.Ratio)
		if used.Highest > 0 {
			result.Note += fmt.Sprintf(" (%.2f-%.2f)", used.Lowest, used.Highest)
		}
	}
	return result
}

func (r *run) meanRate(s side) (mean float64) {
	for _, round := range r.rounds[s] {
		mean += round.rate / float64(r.runs)
	}
	return mean
}
