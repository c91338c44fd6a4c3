package reportcode

import (
	"fmt"
	"slices"
)

const (
	countBits = 16
	orderBits = 4
)

// Plain writes the longest prefix of r that fits maxBytes, and says how long that
// is. If it loses a tail, the cutoff moves back before it. A time that goes back
// is written as the one before it.
func (r Report) Plain(maxBytes int) (encoded []byte, kept int) {
	names, delays := make([]uint64, len(r.Names)), make([]uint64, len(r.Names))
	u, firstMs := ascending(r.Listed), int64(0)
	if len(r.Names) > 0 {
		firstMs = clampTime(r.TimesMs[0], 0)
	}
	lastMs := firstMs
	for i, name := range r.Names {
		if rank, found := slices.BinarySearch(u, name); found {
			u.take(rank)
			names[i] = uint64(rank) + 1
		}
		ms := clampTime(r.TimesMs[i], lastMs)
		delays[i], lastMs = uint64(ms-lastMs), ms
	}
	nameOrder, delayOrder := bestOrder(names), bestOrder(delays)

	if kept = r.fitting(maxBytes, names, delays, nameOrder, delayOrder); kept < len(r.Names) {
		r.CutoffMs = min(r.CutoffMs, r.TimesMs[kept]-1)
	}
	var w bitWriter
	w.write(uint64(kept), countBits)
	w.write(uint64(nameOrder), orderBits)
	if r.Timed {
		w.write(uint64(clampTime(r.CutoffMs, 0)), timeBits)
		w.write(uint64(firstMs), timeBits)
		w.write(uint64(delayOrder), orderBits)
	}
	for i, name := range r.Names[:kept] {
		if w.code(names[i], nameOrder); names[i] == 0 {
			w.hash(r.Spelled[int(name)-r.Listed])
		}
		if r.Timed {
			w.code(delays[i], delayOrder)
		}
	}
	return w.done(), kept
}

func clampTime(ms, floor int64) int64 { return min(max(ms, floor), maxTimeMs) }

// bestOrder is the order under which the numbers take the fewest bits.
func bestOrder(numbers []uint64) int {
	best, fewest := 0, 0
	for order := range maxOrder + 1 {
		total := 0
		for _, n := range numbers {
			total += codeBits(n, order)
		}
		if order == 0 || total < fewest {
			best, fewest = order, total
		}
	}
	return best
}

func (r Report) fitting(maxBytes int, names, delays []uint64, nameOrder, delayOrder int) int {
	free := 8*maxBytes - countBits - orderBits
	if r.Timed {
		free -= 2*timeBits + orderBits
	}
	for i, name := range names {
		if free -= codeBits(name, nameOrder); name == 0 {
			free -= 8 * len(Hash{})
		}
		if r.Timed {
			free -= codeBits(delays[i], delayOrder)
		}
		if free < 0 {
			return i
		}
	}
	return len(names)
}

func readPlain(encoded []byte, s Shape) (Report, error) {
	in := bitReader{in: encoded}
	count, nameOrder := int(in.read(countBits)), int(in.read(orderBits))
	if limit := min(s.MaxTxs, 8*len(encoded)); count > limit {
		return Report{}, tooMany(count, limit)
	}
	r := Report{Timed: s.Timed, Listed: s.Roster, Stamps: s.Stamps, Names: make([]int32, count)}
	var ms int64
	var delayOrder int
	if r.Timed {
		r.CutoffMs, ms, delayOrder = int64(in.read(timeBits)), int64(in.read(timeBits)), int(in.read(orderBits))
		r.TimesMs = make([]int64, count)
	}
	u := ascending(s.Roster)
	for i := 0; i < count && !in.failed; i++ {
		switch name := in.code(nameOrder); {
		case name > uint64(len(u)):
			return Report{}, fmt.Errorf("arrival %d is beyond the roster", i)
		case name > 0:
			r.Names[i] = u.take(int(name - 1))
		default:
			r.Names[i] = int32(r.names())
			r.Spelled = append(r.Spelled, in.hash())
		}
		if r.Timed {
			ms += int64(in.code(delayOrder))
			r.TimesMs[i] = ms
		}
	}
	if !in.done() {
		return Report{}, errDamaged
	}
	return r, nil
}
