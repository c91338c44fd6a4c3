package reportcode

import "slices"

// absent is the time of a name that a report lacks.
const absent = -1

// timesByName has an entry for each name that the report could use.
func (r *Report) timesByName() []int64 {
	times := slices.Repeat([]int64{absent}, r.names())
	for i, name := range r.Names {
		times[name] = min(r.TimesMs[i], maxTimeMs) // a plain report can go beyond
	}
	return times
}

// forecast guesses a report's times, in the order of its names. Where the guide has
// the name, that is the guide's time and a lag. Elsewhere it is the time before.
type forecast struct {
	guide               []int64
	cutoffMs, lag, last int64
}

// newForecast takes the roster's stamps for a guide if there is no other.
func newForecast(r *Report, guide *Report) forecast {
	if guide != nil {
		return forecast{guide: guide.timesByName(), cutoffMs: guide.CutoffMs}
	}
	f := forecast{guide: slices.Repeat([]int64{absent}, r.names())}
	if copy(f.guide[:r.Listed], r.Stamps); len(r.Stamps) > 0 {
		f.cutoffMs = r.Stamps[0]
	}
	return f
}

func (f *forecast) next(name int) int64 {
	if f.guide[name] != absent {
		return f.guide[name] + f.lag
	}
	return f.last
}

// fitLag takes the middle one of some names that are spread over the report.
func (f *forecast) fitLag(times []int64) {
	lags := make([]int64, 0, sampled)
	for name := 0; name < len(times); name += len(times)/sampled + 1 {
		if times[name] != absent && f.guide[name] != absent {
			lags = append(lags, times[name]-f.guide[name])
		}
	}
	if slices.Sort(lags); len(lags) > 0 {
		f.lag = lags[len(lags)/2]
	}
}

// times writes a timed report: which names it has, and then in the order of the
// names how far each time is from its forecast.
func (w *bitWriter) times(r Report, guide *Report) {
	times, f := r.timesByName(), newForecast(&r, guide)
	if guide == nil && len(r.Stamps) == 0 {
		w.write(uint64(r.CutoffMs), timeBits)
	} else {
		w.code(fold(r.CutoffMs-f.cutoffMs), 6)
	}
	w.flips(len(times), func(name int) bool { return (times[name] != absent) != (guide == nil || f.guide[name] != absent) })
	if len(r.Names) == 0 {
		return
	}
	f.last = r.CutoffMs
	f.fitLag(times)
	w.code(fold(f.lag), 4)
	misses := make([]int64, 0, len(r.Names))
	for name, ms := range times {
		if ms != absent {
			misses = append(misses, ms-f.next(name))
			f.last = ms
		}
	}
	w.numbers(misses)
}

func (r *bitReader) times(report Report, guide *Report) Report {
	f := newForecast(&report, guide)
	if guide == nil && len(report.Stamps) == 0 {
		report.CutoffMs = int64(r.read(timeBits))
	} else {
		report.CutoffMs = r.time(f.cutoffMs + unfold(r.code(6)))
	}
	report.Names = make([]int32, 0, report.names())
	for name, flipped := range r.flips(report.names()) {
		if flipped != (guide == nil || f.guide[name] != absent) {
			report.Names = append(report.Names, int32(name))
		}
	}
	if len(report.Names) == 0 {
		return report
	}
	f.last, f.lag = report.CutoffMs, unfold(r.code(4))
	report.TimesMs = make([]int64, len(report.Names))
	for i, miss := range r.numbers(len(report.Names)) {
		f.last = r.time(f.next(int(report.Names[i])) + miss)
		report.TimesMs[i] = f.last
	}
	return report
}

// time fails on one that no report can have.
func (r *bitReader) time(ms int64) int64 {
	if r.failed = r.failed || ms < 0 || ms > maxTimeMs; r.failed {
		return 0
	}
	return ms
}
