package voteext

import "math/bits"

// A report's numbers are Exp-Golomb codes of some order k: n + 2^k in binary,
// after as many zeros as it has bits beyond k+1. Small numbers take k+1 bits.
const (
	maxOrder = 15
	// maxCodeBits bounds a number, so that sums of them cannot overflow.
	maxCodeBits = 46
)

func codeBits(n uint64, order int) int { return 2*bits.Len64(n+1<<order) - 1 - order }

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

type bitWriter struct {
	out  []byte
	free int // bits left in the last byte
}

func (w *bitWriter) write(value uint64, width int) {
	for i := width - 1; i >= 0; i-- {
		if w.free == 0 {
			w.out, w.free = append(w.out, 0), 8
		}
		w.free--
		w.out[len(w.out)-1] |= byte(value>>i&1) << w.free
	}
}

func (w *bitWriter) code(n uint64, order int) { w.write(n+1<<order, codeBits(n, order)) }

// bitReader reads zeros once it has failed, so a caller checks only at the end.
type bitReader struct {
	in     []byte
	at     int
	failed bool
}

func (r *bitReader) read(width int) (value uint64) {
	if r.failed = r.failed || r.at+width > 8*len(r.in); r.failed {
		return 0
	}
	for width > 0 {
		left := 8 - r.at%8
		n := min(left, width)
		value = value<<n | uint64(r.in[r.at/8]>>(left-n))&(1<<n-1)
		r.at, width = r.at+n, width-n
	}
	return value
}

func (r *bitReader) code(order int) uint64 {
	width := order
	for r.read(1) == 0 {
		if width++; r.failed || width >= maxCodeBits {
			r.failed = true
			return 0
		}
	}
	return 1<<width + r.read(width) - 1<<order
}

// done reports whether all was read, and only zeros pad the last byte.
func (r *bitReader) done() bool {
	rest := 8*len(r.in) - r.at
	return rest < 8 && r.read(rest) == 0 && !r.failed
}
