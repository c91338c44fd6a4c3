package curve

import (
	"sync"

	bls "github.com/consensys/gnark-crypto/ecc/bls12-381"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
)

type (
	// Table1 holds multiples of a point of G1, for Sum1.
	Table1 = table[fp.Element]
	// Table2 holds multiples of a point of G2, for Sum2.
	Table2 = table[bls.E2]
)

// A table has no rows for the identity. Otherwise, if windowBits is set, row i
// holds the small odd multiples of the point's i-th image. If not, the table is
// fixed: row i holds the multiples of 256ⁱ times the point, so it needs no doubling.
type table[F any] struct {
	windowBits int
	rows       [][]point[F]
}

// GenTable1 and GenTable2 return the generators' fixed tables.
var (
	GenTable1 = sync.OnceValue(func() *Table1 { return NewFixedTable1(Gen1) })
	GenTable2 = sync.OnceValue(func() *Table2 { return group2.fixedTable(Gen2) })
)

// NewTable1 prepares p for about so many sums.
func NewTable1(p G1, uses int) *Table1 { return group1.table(p, uses) }

// NewTable2 prepares p for about so many sums.
func NewTable2(p G2, uses int) *Table2 { return group2.table(p, uses) }

// NewFixedTable1 prepares p for thousands of sums, in 400 kB.
func NewFixedTable1(p G1) *Table1 { return group1.fixedTable(p) }

func (g *group[F, J, A, PF, PJ, PA]) table(p A, uses int) *table[F] {
	t := &table[F]{windowBits: 5}
	if uses >= 4 {
		t.windowBits++
	}
	if uses >= 24 {
		t.windowBits++
	}
	if PA(&p).IsInfinity() {
		return t
	}
	multiples, twice := make([]J, 1<<(t.windowBits-2)), new(J)
	PJ(&multiples[0]).FromAffine(&p)
	*twice = multiples[0]
	PJ(twice).DoubleAssign()
	for i := 1; i < len(multiples); i++ {
		multiples[i] = multiples[i-1]
		PJ(&multiples[i]).AddAssign(twice)
	}
	t.rows = append(t.rows, g.normalize(multiples))
	for len(t.rows) < g.parts {
		images := make([]point[F], len(multiples))
		for i := range images {
			g.image(&images[i], &t.rows[len(t.rows)-1][i])
		}
		t.rows = append(t.rows, images)
	}
	return t
}

func (g *group[F, J, A, PF, PJ, PA]) fixedTable(p A) *table[F] {
	t := new(table[F])
	if PA(&p).IsInfinity() {
		return t
	}
	multiples := make([]J, fixedRowSize)
	for range ScalarBytes {
		PJ(&multiples[0]).FromAffine(&p)
		for i := 1; i < len(multiples); i++ {
			multiples[i] = multiples[i-1]
			PJ(&multiples[i]).AddMixed(&p)
		}
		t.rows = append(t.rows, g.normalize(multiples))
		PA(&p).FromJacobian(PJ(&multiples[fixedRowSize-1]).DoubleAssign())
	}
	return t
}
