package curve

import (
	bls "github.com/consensys/gnark-crypto/ecc/bls12-381"
)

const (
	seedBits = 64
	// bucketBits is the window of Times.
	bucketBits = 5
)

// Doublings1 is a decoded point of G1 that is to be multiplied once. The check
// that it lies in the subgroup takes as many doublings as the multiplication,
// so they share them.
type Doublings1 struct {
	Point G1
	// of[i][j] is 2ʲ·seedⁱ times the point.
	of [2][seedBits + 1]bls.G1Jac
}

// Decode accepts what DecodeKey1 does, and gives its errors.
func (d *Doublings1) Decode(b []byte) error {
	var ok bool
	if d.Point, ok = DecodeOnCurve1(b); ok && d.double() {
		return nil
	}
	var err error
	if d.Point, err = DecodeKey1(b); err == nil {
		d.double()
	}
	return err
}

// double fills in the doublings, and reports whether the point is in the subgroup.
// The test is the library's: only there does the group's map multiply by seed².
func (d *Doublings1) double() bool {
	var multiple bls.G1Jac
	multiple.FromAffine(&d.Point)
	for i := range d.of {
		row := &d.of[i]
		row[0], multiple = multiple, bls.G1Jac{}
		for bit := range seedBits {
			if uint64(seed)>>bit&1 == 1 {
				multiple.AddAssign(&row[bit])
			}
			row[bit+1].Double(&row[bit])
		}
	}
	image := imageOf(d.of[0][0])
	return multiple.Equal(&image)
}

// imageOf works on Jacobian coordinates too, as the map only scales X and Y.
func imageOf(p bls.G1Jac) bls.G1Jac {
	p.X.Mul(&p.X, &seedSquared.X)
	p.Y.Mul(&p.Y, &seedSquared.Y)
	return p
}

// TimesPlus returns s times the point, plus q, in variable time. It is Yao's
// method: each doubling goes into the bucket of its digit.
func (d *Doublings1) TimesPlus(s Scalar, q G1) G1 {
	var buckets [1 << (bucketBits - 2)]bls.G1Jac
	for i, p := range split(s, 2*len(d.of)) {
		p.digits(bucketBits, func(bit, digit int) {
			term := d.of[i%len(d.of)][bit]
			if i >= len(d.of) {
				term = imageOf(term)
			}
			if digit < 0 {
				term.Neg(&term)
			}
			buckets[max(digit, -digit)/2].AddAssign(&term)
		})
	}
	// Bucket i counts 2i+1 times.
	var above, total bls.G1Jac
	for i := len(buckets) - 1; i >= 0; i-- {
		total.AddAssign(&above)
		above.AddAssign(&buckets[i])
	}
	return *new(G1).FromJacobian(total.DoubleAssign().AddAssign(&above).AddMixed(&q))
}
