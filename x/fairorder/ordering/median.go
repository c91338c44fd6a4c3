package ordering

import (
	"cmp"
	"slices"
)

// orderByMedian gives each transaction the least time t, up to the horizon, at
// which half of A(t) has stamped it. A(t) is the reports whose cutoff is t or
// later, so it shrinks, and a transaction can reach half at a time when nobody
// stamps it, or lose half again. One sweep through time finds each first moment.
func orderByMedian(e Evidence) Result {
	e.Reports = slices.Clone(e.Reports)
	slices.SortFunc(e.Reports, func(a, b Report) int { return cmp.Compare(a.CutoffMs, b.CutoffMs) })
	horizonMs, ok := horizon(e)
	if !ok {
		return Result{}
	}
	s := newSweep(e)
	for stamps, more := newMerger(e.Reports, s.places, horizonMs), true; more; {
		more = stamps.next()
		for _, stamp := range stamps.window {
			s.advance(stamp.timeMs)
			s.stamped[stamp.place] += e.Reports[stamp.report].Power
			s.check(stamp.place, stamp.timeMs)
		}
	}
	s.advance(horizonMs)

	slices.SortFunc(s.due, func(a, b stamp) int {
		return cmp.Or(cmp.Compare(a.timeMs, b.timeMs), cmp.Compare(a.place, b.place))
	})
	result := Result{HorizonMs: horizonMs, HasHorizon: true}
	for _, due := range s.due {
		result.Order = append(result.Order, s.txs[due.place])
		result.TimesMs = append(result.TimesMs, due.timeMs)
	}
	return result
}

// horizon is the latest time that over two thirds of the power has reported up
// to. The reports are in order of cutoff.
func horizon(e Evidence) (int64, bool) {
	var power int64
	for _, r := range slices.Backward(e.Reports) {
		if power += r.Power; overTwoThirds(power, e.TotalPower) {
			return r.CutoffMs, true
		}
	}
	return 0, false
}

// A sweep holds the count at one time t.
type sweep struct {
	// txs are the candidates, and places their positions in txs.
	txs, places []int32
	// active is A(t), in order of cutoff.
	active      []Report
	activePower int64
	// stamped is the power in A(t) that has stamped each candidate by t.
	stamped []int64
	isDue   []bool
	due     []stamp
}

func newSweep(e Evidence) *sweep {
	txs := e.candidates()
	return &sweep{
		txs: txs, places: e.placesOf(txs),
		active: e.Reports, activePower: e.reportedPower(),
		stamped: make([]int64, len(txs)), isDue: make([]bool, len(txs)),
	}
}

// advance takes out of A the reports that end before timeMs. That is never all
// of them, because timeMs is within the horizon.
func (s *sweep) advance(timeMs int64) {
	for s.active[0].CutoffMs < timeMs {
		cutoffMs := s.active[0].CutoffMs
		for s.active[0].CutoffMs == cutoffMs {
			s.retire(s.active[0])
			s.active = s.active[1:]
		}
		for place := range s.txs {
			s.check(int32(place), cutoffMs+1)
		}
	}
}

func (s *sweep) retire(r Report) {
	s.activePower -= r.Power
	for i, tx := range r.Txs {
		if place := s.places[tx]; place >= 0 && r.TimesMs[i] <= r.CutoffMs {
			s.stamped[place] -= r.Power
		}
	}
}

func (s *sweep) check(place int32, timeMs int64) {
	if !s.isDue[place] && 2*s.stamped[place] >= s.activePower {
		s.isDue[place] = true
		s.due = append(s.due, stamp{timeMs: timeMs, place: place})
	}
}
