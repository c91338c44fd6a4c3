package ordering

import (
	"slices"
	"sort"
)

// windowStamps is about how many stamps of each report are merged at a time.
// That keeps the work in the processor's cache however long the reports are.
const windowStamps = 128

// A stamp is one report's time for one candidate.
type stamp struct {
	timeMs        int64
	place, report int32
}

// A merger gives the stamps that count, earliest first.
type merger struct {
	// rest is what is left of each report, in order of time.
	rest          []Report
	places        []int32
	window, spare []stamp
}

// newMerger leaves out the stamps past the horizon, and those past their own
// report's cutoff: by then that report has left A(t).
func newMerger(reports []Report, places []int32, horizonMs int64) *merger {
	m := &merger{places: places}
	for _, r := range reports {
		if !slices.IsSorted(r.TimesMs) {
			r = m.sorted(r)
		}
		end := countUpTo(r.TimesMs, min(r.CutoffMs, horizonMs))
		m.rest = append(m.rest, Report{Txs: r.Txs[:end], TimesMs: r.TimesMs[:end]})
	}
	return m
}

func countUpTo(timesMs []int64, lastMs int64) int {
	return sort.Search(len(timesMs), func(i int) bool { return timesMs[i] > lastMs })
}

// sorted copies a liar's report into order of time.
func (m *merger) sorted(r Report) Report {
	m.window = m.window[:0]
	for i, timeMs := range r.TimesMs {
		m.window = append(m.window, stamp{timeMs: timeMs, place: r.Txs[i]})
	}
	m.sortWindow()
	r.Txs, r.TimesMs = make([]int32, len(m.window)), make([]int64, len(m.window))
	for i, s := range m.window {
		r.Txs[i], r.TimesMs[i] = s.place, s.timeMs
	}
	return r
}

// next fills the window with the next stamps, and says whether more may follow.
func (m *merger) next() (more bool) {
	var lastMs int64
	for _, r := range m.rest {
		if len(r.TimesMs) > windowStamps && (!more || r.TimesMs[windowStamps] < lastMs) {
			lastMs, more = r.TimesMs[windowStamps], true
		}
	}
	m.window = m.window[:0]
	for report, r := range m.rest {
		end := len(r.Txs)
		if more {
			end = countUpTo(r.TimesMs, lastMs)
		}
		for i, tx := range r.Txs[:end] {
			if place := m.places[tx]; place >= 0 {
				m.window = append(m.window, stamp{r.TimesMs[i], place, int32(report)})
			}
		}
		m.rest[report] = Report{Txs: r.Txs[end:], TimesMs: r.TimesMs[end:]}
	}
	m.sortWindow()
	return more
}

// sortWindow is a radix sort. It takes linear time whatever the times are, and
// one or two passes when they are honest.
func (m *merger) sortWindow() {
	if len(m.window) == 0 {
		return
	}
	earliest, latest := m.window[0].timeMs, m.window[0].timeMs
	for _, s := range m.window {
		earliest, latest = min(earliest, s.timeMs), max(latest, s.timeMs)
	}
	from, to := m.window, slices.Grow(m.spare[:0], len(m.window))[:len(m.window)]
	// A difference of two times may wrap, and is then right as an unsigned number.
	for shift := 0; uint64(latest-earliest)>>shift > 0; shift += 8 {
		digit := func(s stamp) byte { return byte(uint64(s.timeMs-earliest) >> (shift & 63)) }
		var next [256]int
		for _, s := range from {
			next[digit(s)]++
		}
		start := 0
		for d, count := range next {
			next[d], start = start, start+count
		}
		for _, s := range from {
			to[next[digit(s)]] = s
			next[digit(s)]++
		}
		from, to = to, from
	}
	m.window, m.spare = from, to
}
