package sealing

import (
	"sync"
	"sync/atomic"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

type points struct {
	a, c curve.G1
	b    curve.G2
}

// malformed stands for a header whose B or C is not what its A calls for.
var malformed = new(points)

// A header is A, B and C under one key and scheme, with what is known of them so far.
type header struct {
	bytes  []byte
	scheme Scheme
	// admittedA is nil unless Admit has decoded it.
	admittedA *curve.G1
	// checked is nil until B and C have been looked at.
	checked atomic.Pointer[points]
	// checking is held while the batch that starts with this header is checked.
	checking sync.Mutex
}

func (h *header) a() []byte { return h.bytes[:curve.G1Bytes] }
func (h *header) b() []byte { return h.bytes[curve.G1Bytes:][:curve.G2Bytes] }
func (h *header) c() []byte { return h.bytes[curve.G1Bytes+curve.G2Bytes:] }

// points is for a header that is well formed. Under scheme 1 it is lazy, because a
// checker that is given k needs none of them.
func (h *header) points() *points {
	if p := h.checked.Load(); p != nil {
		return p
	}
	a, errA := curve.DecodeKey1(h.a())
	b, errB := curve.DecodeKey2(h.b())
	c, errC := curve.DecodeKey1(h.c())
	p := new(points)
	if errA == nil && errB == nil && errC == nil {
		*p = points{a: a, b: b, c: c}
	}
	h.checked.Store(p)
	return p
}

// onCurve decodes the points, and leaves it to the caller whether B and C are in their subgroups.
func (h *header) onCurve() (p points, ok bool) {
	if h.admittedA != nil {
		p.a = *h.admittedA
	} else if a, err := curve.DecodeKey1(h.a()); err == nil {
		p.a = a
	} else {
		return p, false
	}
	if p.b, ok = curve.DecodeOnCurve2(h.b()); ok {
		p.c, ok = curve.DecodeOnCurve1(h.c())
	}
	return p, ok
}
