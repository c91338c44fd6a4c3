package curve

import (
	bls "github.com/consensys/gnark-crypto/ecc/bls12-381"
)

// Six signed digits of this size cover a number below the seed, with its carry.
const (
	powerBits    = 11
	powerRows    = 6
	powerRowSize = 1 << (powerBits - 1)
)

// A PowerTable is to GT what a fixed table is to a group of points. It takes 1.8 MB.
//
// A value a + b·w is held as a/b, which stands for it up to a factor in the half-size
// field. Multiplying by that takes two products there, and not three.
type PowerTable [powerRows][powerRowSize]bls.E6

// NewPowerTable prepares a value of the pairing, other than one, for Exp.
func NewPowerTable(base GT) *PowerTable {
	t, denominators, spare := new(PowerTable), make([]bls.E6, powerRowSize), make([]bls.E6, powerRowSize)
	for row := range t {
		var power GT
		power.SetOne()
		for i := range t[row] {
			power.Mul(&power, &base)
			t[row][i], denominators[i] = power.C0, power.C1
		}
		invert(denominators, spare)
		for i := range t[row] {
			t[row][i].Mul(&t[row][i], &denominators[i])
		}
		base.Square(&power)
	}
	return t
}

// Exp returns the base to the power s, in variable time.
func (t *PowerTable) Exp(s Scalar) GT {
	// Dividing by the conjugate removes the stray factor, and squares the value.
	s.Halve()
	var power, inverse GT
	power.SetOne()
	parts := split(s, 4)
	for i := len(parts) - 1; i >= 0; i-- {
		power.Frobenius(&power).Conjugate(&power) // This raises it to the seed.
		t.multiply(&power, parts[i].low)
	}
	inverse.Conjugate(&power).Inverse(&inverse)
	return *power.Mul(&power, &inverse)
}

func (t *PowerTable) multiply(power *GT, exponent uint64) {
	var entry, high bls.E6
	for row := range t {
		digit := int(exponent % (2 * powerRowSize))
		switch exponent >>= powerBits; {
		case digit == 0:
			continue
		case digit > powerRowSize:
			entry.Neg(&t[row][2*powerRowSize-digit-1])
			exponent++
		default:
			entry = t[row][digit-1]
		}
		high.MulByNonResidue(&power.C1)
		power.C1.Mul(&power.C1, &entry).Add(&power.C1, &power.C0)
		power.C0.Mul(&power.C0, &entry).Add(&power.C0, &high)
	}
}
