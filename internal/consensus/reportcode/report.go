// Package reportcode turns reports into bits: one in the plain form, one in the
// compact form, or all of a block's in a pack. It knows a roster only by its
// length. No input panics it. docs/encoding.md is the specification.
package reportcode

import (
	"errors"
	"fmt"
	"slices"
)

const (
	// MaxTxs keeps a plain report from starting as a compact one does.
	MaxTxs = compactMark<<8 - 1
	// MaxBytes bounds a report under any parameters.
	MaxBytes = 64 << 10

	timeBits  = 44
	maxTimeMs = 1<<timeBits - 1 // in the year 2527
)

// Hash is a transaction's.
type Hash = [32]byte

// Report is one validator's arrivals.
type Report struct {
	Timed bool
	// A name below Listed is a position in the roster. The names from there on are those of Spelled.
	Listed  int
	Spelled []Hash
	// Stamps are the roster's own, if it has any.
	Stamps []int64
	Names  []int32
	// TimesMs has each name's time. Like the cutoff, it is sent only if the report is timed.
	TimesMs  []int64
	CutoffMs int64
}

// Shape is what a reader knows of a report beforehand.
type Shape struct {
	Timed          bool
	Roster, MaxTxs int
	Stamps         []int64
}

var errDamaged = errors.New("the report is cut short or padded")

// Read takes either form. In what it returns no name repeats and no time goes
// back, but a spelled hash may repeat or be on the roster.
func Read(encoded []byte, s Shape) (Report, error) {
	if !IsCompact(encoded) {
		return readPlain(encoded, s)
	}
	r, err := readCompact(encoded, s.Roster, s.Stamps)
	switch {
	case err != nil:
		return Report{}, err
	case r.Timed != s.Timed:
		return Report{}, errors.New("the report is for another kind of rule")
	case len(r.Names) > s.MaxTxs:
		return Report{}, tooMany(len(r.Names), s.MaxTxs)
	}
	r.sortByTime()
	return r, nil
}

// sortByTime keeps the order of the names within a millisecond. It sorts by a byte
// of the time in each pass, since comparing would be most of the cost of reading.
func (r *Report) sortByTime() {
	if len(r.TimesMs) == 0 {
		return
	}
	firstMs, lastMs := slices.Min(r.TimesMs), slices.Max(r.TimesMs)
	names, times := make([]int32, len(r.Names)), make([]int64, len(r.Names))
	for shift := 0; (lastMs-firstMs)>>shift > 0; shift += 8 {
		var starts [1<<8 + 1]int32
		for _, ms := range r.TimesMs {
			starts[(ms-firstMs)>>shift&0xff+1]++
		}
		for i := range 1 << 8 {
			starts[i+1] += starts[i]
		}
		for i, ms := range r.TimesMs {
			at := &starts[(ms-firstMs)>>shift&0xff]
			names[*at], times[*at] = r.Names[i], ms
			*at++
		}
		r.Names, r.TimesMs, names, times = names, times, r.Names, r.TimesMs
	}
}

func tooMany(count, limit int) error {
	return fmt.Errorf("the report claims %d arrivals, and can hold %d", count, limit)
}

func (r *Report) names() int { return r.Listed + len(r.Spelled) }

// unnamed is the names that a report has not used yet. A report gives each of
// its own by its rank among them.
type unnamed []int32

func ascending(n int) unnamed {
	u := make(unnamed, n)
	for i := range u {
		u[i] = int32(i)
	}
	return u
}

// take removes a rank, in time proportional to it.
func (u *unnamed) take(rank int) int32 {
	name := (*u)[rank]
	copy((*u)[1:rank+1], (*u)[:rank])
	*u = (*u)[1:]
	return name
}
