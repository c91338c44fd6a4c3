package curve

import (
	"math/bits"

	bls "github.com/consensys/gnark-crypto/ecc/bls12-381"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"
)

// Eval returns the value at x of the polynomial with these coefficients, lowest first.
func Eval(coefficients []Scalar, x int) Scalar {
	var value Scalar
	at := fr.NewElement(uint64(x))
	for i := len(coefficients) - 1; i >= 0; i-- {
		value.Mul(&value, &at).Add(&value, &coefficients[i])
	}
	return value
}

// Eval1 is Eval on commitments in G1, for x of 1 or more.
func Eval1(commitments []G1, x int) G1 { return horner[bls.G1Jac](commitments, x) }

// Eval2 is Eval on commitments in G2, for x of 1 or more.
func Eval2(commitments []G2, x int) G2 { return horner[bls.G2Jac](commitments, x) }

// horner doubles and adds by hand, since x has a few bits and a general
// multiplication would spend longer on its tables.
func horner[J, A any, PJ jacobian[J, A], PA affine[J, A]](commitments []A, x int) A {
	var value, before J
	for i := len(commitments) - 1; i >= 0; i-- {
		before = value
		for bit := bits.Len(uint(x)) - 2; bit >= 0; bit-- {
			PJ(&value).DoubleAssign()
			if x>>bit&1 == 1 {
				PJ(&value).AddAssign(&before)
			}
		}
		PJ(&value).AddMixed(&commitments[i])
	}
	return *PA(new(A)).FromJacobian(&value)
}

// Lagrange returns the weights that take a polynomial's values at xs, which
// must be distinct and positive, to its value at zero.
func Lagrange(xs []int) []Scalar {
	product := fr.One()
	denominators := make([]Scalar, len(xs))
	for i, x := range xs {
		denominators[i].SetInt64(int64(x))
		product.Mul(&product, &denominators[i])
		for j, other := range xs {
			if j != i {
				denominators[i].Mul(&denominators[i], new(Scalar).SetInt64(int64(other-x)))
			}
		}
	}
	weights := fr.BatchInvert(denominators)
	for i := range weights {
		weights[i].Mul(&weights[i], &product)
	}
	return weights
}
