package reportcode

import (
	"bytes"
	"errors"
	"slices"
)

// compactMark is a compact report's first byte, and stands for its version.
const compactMark = 0xff

// IsCompact tells the compact form from the plain one.
func IsCompact(encoded []byte) bool { return len(encoded) > 0 && encoded[0] == compactMark }

// Compact writes a report that Read gave, in which no hash repeats. It does not keep
// the order of arrivals within a millisecond, which no rule reads.
func (r Report) Compact() []byte {
	r = r.renamed(r.used())
	var w bitWriter
	w.write(compactMark, 8)
	w.header(r)
	w.arrivals(r, nil)
	return w.done()
}

// readCompact leaves a timed report in the order of its names.
func readCompact(encoded []byte, roster int, stamps []int64) (Report, error) {
	in := bitReader{in: encoded, at: 8}
	r := in.header()
	if r.Stamps = stamps; r.Listed > roster {
		return Report{}, errors.New("the report goes beyond the roster")
	}
	if r = in.arrivals(r, nil); !in.done() {
		return Report{}, errDamaged
	}
	return r, nil
}

func (w *bitWriter) header(r Report) {
	w.flag(r.Timed)
	w.code(uint64(r.Listed), 6)
	w.code(uint64(len(r.Spelled)), 0)
	for _, h := range r.Spelled {
		w.hash(h)
	}
}

func (r *bitReader) header() Report {
	h := Report{Timed: r.flag(), Listed: r.atMost(MaxTxs, 6)}
	h.Spelled = make([]Hash, r.atMost(min(r.left()/8/len(Hash{}), MaxTxs), 0))
	for i := range h.Spelled {
		h.Spelled[i] = r.hash()
	}
	return h
}

// arrivals writes how a report differs from its guide, which has the same names
// to choose from. With no guide, it differs from the roster.
func (w *bitWriter) arrivals(r Report, guide *Report) {
	if r.Timed {
		w.times(r, guide)
	} else {
		w.order(r, guide)
	}
}

func (r *bitReader) arrivals(header Report, guide *Report) Report {
	if header.Timed {
		return r.times(header, guide)
	}
	return r.order(header, guide)
}

// used is how much of the roster a report reaches, and the hashes that it names, sorted.
func (r *Report) used() (listed int, spelled []Hash) {
	for _, name := range r.Names {
		if int(name) < r.Listed {
			listed = max(listed, int(name)+1)
		} else {
			spelled = append(spelled, r.Spelled[int(name)-r.Listed])
		}
	}
	slices.SortFunc(spelled, compareHashes)
	return listed, spelled
}

// renamed is the same report under a header that has at least what it uses.
func (r Report) renamed(listed int, spelled []Hash) Report {
	names := slices.Clone(r.Names)
	for i, name := range names {
		if int(name) >= r.Listed {
			at, _ := slices.BinarySearchFunc(spelled, r.Spelled[int(name)-r.Listed], compareHashes)
			names[i] = int32(listed + at)
		}
	}
	r.Listed, r.Spelled, r.Names = listed, spelled, names
	return r
}

func compareHashes(a, b Hash) int { return bytes.Compare(a[:], b[:]) }
