package reportcode

import (
	"encoding/binary"
	"math/bits"
)

// An Exp-Golomb code of order k is n + 2^k in binary, after as many zeros as it
// has bits beyond k+1. Small numbers take k+1 bits.
const (
	maxOrder = 15
	// maxCodeBits bounds a number, so that sums of them cannot overflow.
	maxCodeBits = 46
)

func codeBits(n uint64, order int) int { return 2*bits.Len64(n+1<<order) - 1 - order }

// fold numbers the integers 0, -1, 1, -2, 2 and so on.
func fold(n int64) uint64 { return uint64(n<<1 ^ n>>63) }

func unfold(n uint64) int64 { return int64(n>>1) ^ -int64(n&1) }

// bitWriter writes the most significant bit first.
type bitWriter struct {
	out     []byte
	pending uint64
	held    int // bits of pending that are not in out yet
}

// write takes up to 56 bits.
func (w *bitWriter) write(value uint64, width int) {
	w.pending = w.pending<<width | value&(1<<width-1)
	for w.held += width; w.held >= 8; w.held -= 8 {
		w.out = append(w.out, byte(w.pending>>(w.held-8)))
	}
}

func (w *bitWriter) flag(set bool) {
	if set {
		w.write(1, 1)
	} else {
		w.write(0, 1)
	}
}

func (w *bitWriter) code(n uint64, order int) {
	width := bits.Len64(n + 1<<order)
	w.write(0, width-1-order)
	w.write(n+1<<order, width)
}

func (w *bitWriter) hash(h Hash) {
	for _, b := range h {
		w.write(uint64(b), 8)
	}
}

// done pads the last byte with zeros.
func (w *bitWriter) done() []byte {
	w.write(0, -w.held&7)
	return w.out
}

// bitReader reads zeros once it has failed, so a caller checks only at the end.
type bitReader struct {
	in     []byte
	at     int
	failed bool
}

func (r *bitReader) left() int { return 8*len(r.in) - r.at }

// peek has at least the next 57 bits at its top, and zeros beyond the end.
func (r *bitReader) peek() uint64 {
	rest := r.in[r.at/8:]
	if len(rest) < 8 {
		var padded [8]byte
		copy(padded[:], rest)
		return binary.BigEndian.Uint64(padded[:]) << (r.at % 8)
	}
	return binary.BigEndian.Uint64(rest) << (r.at % 8)
}

func (r *bitReader) read(width int) uint64 {
	if r.failed = r.failed || width > r.left(); r.failed {
		return 0
	}
	value := r.peek() >> (64 - width)
	r.at += width
	return value
}

func (r *bitReader) flag() bool { return r.read(1) == 1 }

func (r *bitReader) code(order int) uint64 {
	zeros := bits.LeadingZeros64(r.peek())
	r.failed = r.failed || zeros+order >= maxCodeBits
	r.read(zeros)
	if n := r.read(zeros + order + 1); !r.failed {
		return n - 1<<order
	}
	return 0
}

// atMost reads a code, and fails if it is over the limit.
func (r *bitReader) atMost(limit, order int) int {
	n := r.code(order)
	if r.failed = r.failed || int64(n) > int64(limit); r.failed {
		return 0
	}
	return int(n)
}

func (r *bitReader) hash() (h Hash) {
	for i := 0; i < len(h); i += 4 {
		binary.BigEndian.PutUint32(h[i:], uint32(r.read(32)))
	}
	return h
}

// done reports whether all was read, and only zeros pad the last byte.
func (r *bitReader) done() bool { return r.left() < 8 && r.read(r.left()) == 0 && !r.failed }
