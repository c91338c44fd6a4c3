package protocol

import "slices"

var chronosSpec = Spec{Name: "chronos", Family: Timestamp, Model: true, HasMaxFaulty: true, ReadsReports: true, New: timed(chronosTime)}

// chronosTime is the median of the first 2f+1 stamps that the agreement took in.
func chronosTime(p Params, _ Round, _ int32, stamps []stamp) []int64 {
	return medianOfFirst(p, slices.SortedFunc(slices.Values(stamps), func(a, b stamp) int { return a.rank - b.rank }))
}

// medianOfFirst takes 2f+1 stamps, so its median lies between two honest ones.
func medianOfFirst(p Params, stamps []stamp) []int64 {
	last := reaching(stamps, 2*p.MaxFaulty+1)
	if last < 0 {
		return nil
	}
	quorum := slices.SortedFunc(slices.Values(stamps[:last+1]), byTime)
	return []int64{quorum[reaching(quorum, (powerOf(quorum)+1)/2)].timeMs}
}
