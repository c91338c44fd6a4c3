package reportcode

import (
	"math"
	"slices"
)

// step is one report's turn in a pack. Its guide is 1 + an earlier step, or 0 for none.
type step struct{ report, guide int }

// sampled is how many names two reports are compared on.
const sampled = 64

// guides joins each report to its most similar one, by a minimum spanning tree.
// Validators that are near each other hear of most transactions alike. The writer
// of a pack is free in this choice.
func guides(reports []Report) []step {
	samples, distances := make([][]int64, len(reports)), make([]int64, len(reports))
	waiting := make([]step, len(reports))
	for i, r := range reports {
		samples[i], distances[i], waiting[i] = r.sample(), math.MaxInt64, step{report: i}
	}
	steps := make([]step, 0, len(reports))
	for len(waiting) > 0 {
		nearest := 0
		for i, s := range waiting {
			if distances[s.report] < distances[waiting[nearest].report] {
				nearest = i
			}
		}
		steps = append(steps, waiting[nearest])
		last := samples[waiting[nearest].report]
		waiting = slices.Delete(waiting, nearest, nearest+1)
		for i, s := range waiting {
			if d := distance(samples[s.report], last); d < distances[s.report] {
				distances[s.report], waiting[i].guide = d, len(steps)
			}
		}
	}
	return steps
}

// sample has the times of evenly spread names, or else their places in the report.
func (r Report) sample() (sample []int64) {
	if !r.Timed {
		r.TimesMs = make([]int64, len(r.Names))
		for i := range r.TimesMs {
			r.TimesMs[i] = int64(i)
		}
	}
	times := r.timesByName()
	for name := 0; name < len(times); name += len(times)/sampled + 1 {
		sample = append(sample, times[name])
	}
	return sample
}

// distance is the mean change in the lag between two samples, from one name to the next.
func distance(a, b []int64) int64 {
	var total, lag, common int64
	for i := range a {
		if a[i] == absent || b[i] == absent {
			continue
		}
		if change := a[i] - b[i] - lag; common > 0 {
			total += max(change, -change)
		}
		lag, common = a[i]-b[i], common+1
	}
	if common < 2 {
		return math.MaxInt64 - 1
	}
	return sampled * total / (common - 1)
}
