package curve

import (
	"bytes"
	"math/bits"
	"slices"

	bls "github.com/consensys/gnark-crypto/ecc/bls12-381"
)

// coefficientBits is the size of what Coefficients returns.
const coefficientBits = 128

// DecodeOnCurve1 is DecodeKey1 without the check of the subgroup, which is left to the caller.
func DecodeOnCurve1(b []byte) (p G1, ok bool) {
	ok = len(b) == G1Bytes && decodeUnchecked(b, &p) == nil && !p.IsInfinity() && p.IsOnCurve()
	return p, ok
}

// DecodeOnCurve2 is DecodeKey2 without the check of the subgroup, which is left to the caller.
func DecodeOnCurve2(b []byte) (p G2, ok bool) {
	ok = len(b) == G2Bytes && decodeUnchecked(b, &p) == nil && !p.IsInfinity() && p.IsOnCurve()
	return p, ok
}

func decodeUnchecked[P G1 | G2](b []byte, p *P) error {
	return bls.NewDecoder(bytes.NewReader(b), bls.NoSubgroupChecks()).Decode(p)
}

// CombineChecked1 is Combine1 for points of the curve, and reports whether all are in the
// subgroup. The weights must come from Coefficients, of parts that fix the points.
func CombineChecked1(weights []Scalar, points []G1) (G1, bool) {
	return group1.combineChecked(weights, points)
}

// CombineChecked2 is CombineChecked1 in G2.
func CombineChecked2(weights []Scalar, points []G2) (G2, bool) {
	return group2.combineChecked(weights, points)
}

// combineChecked does not test the weighted sum: the cofactors have small factors, so a
// stray point would too often cancel. It tests, for each bit of the weights, the sum of
// the points that have it. A stray point spoils each of those with a chance of a half or more.
func (g *group[F, J, A, PF, PJ, PA]) combineChecked(weights []Scalar, points []A) (sum A, ok bool) {
	if len(points) <= coefficientBits {
		if slices.ContainsFunc(points, func(p A) bool { return !PA(&p).IsInSubGroup() }) {
			return sum, false
		}
		return g.combine(weights, points), true
	}
	total, byBit := PJ(new(J)), g.sumByBit(weights, points)
	for bit := coefficientBits - 1; bit >= 0; bit-- {
		if !PJ(&byBit[bit]).IsInSubGroup() {
			return sum, false
		}
		total.DoubleAssign()
		total.AddAssign(&byBit[bit])
	}
	return *PA(&sum).FromJacobian(total), true
}

// sumByBit sorts the points into buckets by a few bits at a time. The upper half of the
// buckets gives the sum for the highest of those bits, and is then folded into the lower.
func (*group[F, J, A, PF, PJ, PA]) sumByBit(weights []Scalar, points []A) []J {
	width := bits.Len(uint(len(points))) - 4
	words := make([][4]uint64, len(weights))
	for i := range weights {
		words[i] = weights[i].Bits()
	}
	byBit, buckets := make([]J, coefficientBits+width), make([]J, 1<<width)
	for low := 0; low < coefficientBits; low += width {
		clear(buckets)
		for i, w := range words {
			if digit := (w[low/64]>>(low%64) | w[low/64+1]<<(64-low%64)) % (1 << width); digit != 0 {
				PJ(&buckets[digit]).AddMixed(&points[i])
			}
		}
		for bit := width - 1; bit >= 0; bit-- {
			for i := range 1 << bit {
				PJ(&byBit[low+bit]).AddAssign(&buckets[1<<bit+i])
				PJ(&buckets[i]).AddAssign(&buckets[1<<bit+i])
			}
		}
	}
	return byBit
}
