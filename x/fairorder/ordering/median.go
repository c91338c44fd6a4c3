package ordering

import (
	"cmp"
	"slices"
)

// A step is a change, at a time, in how far a transaction is from a majority.
type step struct {
	timeMs int64
	delta  int64
}

// orderByMedian gives each transaction the least time t, up to the horizon, at
// which half of A(t) has stamped it. A(t) is the reports whose cutoff is t or
// later.
func orderByMedian(e Evidence) Result {
	horizonMs, ok := horizon(e)
	if !ok {
		return Result{}
	}
	var reported int64
	var exits []step
	steps := make([][]step, e.TxCount)
	for _, r := range e.Reports {
		reported += r.Power
		if r.CutoffMs < horizonMs {
			exits = append(exits, step{r.CutoffMs + 1, r.Power})
		}
		for i, tx := range r.Txs {
			if r.TimesMs[i] > min(r.CutoffMs, horizonMs) {
				continue
			}
			steps[tx] = append(steps[tx], step{r.TimesMs[i], 2 * r.Power})
			if r.CutoffMs < horizonMs {
				steps[tx] = append(steps[tx], step{r.CutoffMs + 1, -2 * r.Power})
			}
		}
	}
	result := Result{HorizonMs: horizonMs, HasHorizon: true}
	agreedMs := make([]int64, e.TxCount)
	for tx, own := range steps {
		own = append(own, exits...)
		slices.SortFunc(own, func(a, b step) int { return cmp.Compare(a.timeMs, b.timeMs) })
		margin := -reported
		for i, s := range own {
			margin += s.delta
			if margin >= 0 && (i+1 == len(own) || own[i+1].timeMs != s.timeMs) {
				agreedMs[tx] = s.timeMs
				result.Order = append(result.Order, int32(tx))
				break
			}
		}
	}
	slices.SortStableFunc(result.Order, func(a, b int32) int { return cmp.Compare(agreedMs[a], agreedMs[b]) })
	for _, tx := range result.Order {
		result.TimesMs = append(result.TimesMs, agreedMs[tx])
	}
	return result
}

// horizon is the latest time that over two thirds of the power has reported up to.
func horizon(e Evidence) (int64, bool) {
	reports := slices.Clone(e.Reports)
	slices.SortFunc(reports, func(a, b Report) int { return cmp.Compare(b.CutoffMs, a.CutoffMs) })
	var power int64
	for _, r := range reports {
		if power += r.Power; overTwoThirds(power, e.TotalPower) {
			return r.CutoffMs, true
		}
	}
	return 0, false
}
