package curve

import (
	"github.com/consensys/gnark-crypto/ecc"
	bls "github.com/consensys/gnark-crypto/ecc/bls12-381"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"
)

// The sums here have a few dozen terms, and opening a chunk takes many sums of
// the same points. gnark-crypto's bucket method is made for thousands of terms
// and keeps nothing between calls, so we use Straus's method: a table of each
// point's odd multiples, and one chain of doublings for the whole sum.
const (
	windowBits = 6
	tableSize  = 1 << (windowBits - 2)
)

type (
	// Table1 holds the small odd multiples of a point of G1.
	Table1 = [tableSize]G1
	// Table2 holds the small odd multiples of a point of G2.
	Table2 = [tableSize]G2
	// Digits is a public scalar in windowed non-adjacent form, lowest digit first.
	Digits []int8
)

type jacobian[J, A any] interface {
	*J
	FromAffine(*A) *J
	AddAssign(*J) *J
	AddMixed(*A) *J
	DoubleAssign() *J
}

type affine[J, A any] interface {
	*A
	FromJacobian(*J) *A
	Neg(*A) *A
}

// NewDigits recodes s for Sum1 and Sum2.
func NewDigits(s Scalar) Digits {
	digits := make(Digits, fr.Bits+1)
	return digits[:ecc.WnafDecomposition(Int(s), windowBits, digits)]
}

// NewTable1 prepares p for Sum1.
func NewTable1(p G1) *Table1 { return newTable[bls.G1Jac](p) }

// NewTable2 prepares p for Sum2.
func NewTable2(p G2) *Table2 { return newTable[bls.G2Jac](p) }

// Sum1 returns the sum of each scalar times its table's point.
func Sum1(scalars []Digits, tables []*Table1) G1 { return sum[bls.G1Jac](scalars, tables) }

// Sum2 returns the sum of each scalar times its table's point.
func Sum2(scalars []Digits, tables []*Table2) G2 { return sum[bls.G2Jac](scalars, tables) }

func newTable[J, A any, PJ jacobian[J, A], PA affine[J, A]](p A) *[tableSize]A {
	var multiple, twice J
	PJ(&multiple).FromAffine(&p)
	PJ(&twice).FromAffine(&p)
	PJ(&twice).DoubleAssign()
	table := &[tableSize]A{p}
	for i := 1; i < tableSize; i++ {
		PA(&table[i]).FromJacobian(PJ(&multiple).AddAssign(&twice))
	}
	return table
}

func sum[J, A any, PJ jacobian[J, A], PA affine[J, A]](scalars []Digits, tables []*[tableSize]A) A {
	length := 0
	for _, digits := range scalars {
		length = max(length, len(digits))
	}
	var total J
	var point A
	for bit := length - 1; bit >= 0; bit-- {
		PJ(&total).DoubleAssign()
		for i, digits := range scalars {
			switch {
			case bit >= len(digits):
			case digits[bit] > 0:
				PJ(&total).AddMixed(&tables[i][digits[bit]/2])
			case digits[bit] < 0:
				PJ(&total).AddMixed(PA(&point).Neg(&tables[i][-digits[bit]/2]))
			}
		}
	}
	return *PA(&point).FromJacobian(&total)
}
