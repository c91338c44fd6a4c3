// Package robust applies the survey's f-robust median order: it says, from the
// honest stamps alone, which pairs no false report can reverse, and gives the
// false reports that reverse the others.
package robust

import (
	"cmp"
	"slices"
)

// A Stamp is an honest validator's time for a transaction.
type Stamp struct {
	Time, Power int64
}

// A Range is where the faulty can put a transaction's median. With equal powers
// its ends are the honest stamps of rank k−f and k, where k is ⌈n/2⌉.
type Range struct {
	Earliest, Latest int64
}

// MedianRange takes every honest stamp, which it sorts. The faulty must hold
// less power than the honest.
func MedianRange(honest []Stamp, faultyPower int64) Range {
	slices.SortFunc(honest, func(a, b Stamp) int { return cmp.Compare(a.Time, b.Time) })
	total := faultyPower
	for _, s := range honest {
		total += s.Power
	}
	halfWith := func(power int64) int64 {
		return honest[slices.IndexFunc(honest, func(s Stamp) bool {
			power += s.Power
			return 2*power >= total
		})].Time
	}
	return Range{halfWith(faultyPower), halfWith(0)}
}

// Precedes says that this order of the two is f-robust.
func (r Range) Precedes(other Range) bool { return r.Latest < other.Earliest }
