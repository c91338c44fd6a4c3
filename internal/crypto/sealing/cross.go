package sealing

import (
	"slices"

	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

const crossBytes = curve.G2Bytes + curve.G1Bytes

// A cross is what opening one entry needs of the others under the same opener:
// U = ΣBⱼ/(xⱼ−x) and V = ΣCⱼ/(xⱼ−x).
type cross struct {
	u curve.G2
	v curve.G1
}

func (c cross) add(other cross) cross {
	return cross{u: curve.Add2(c.u, other.u), v: curve.Add1(c.v, other.v)}
}

func (c cross) encode() []byte { return slices.Concat(curve.Encode2(c.u), curve.Encode1(c.v)) }

func decodeCross(b []byte) (c cross, err error) {
	if c.u, err = curve.Decode2(b[:curve.G2Bytes]); err == nil {
		c.v, err = curve.Decode1(b[curve.G2Bytes:crossBytes])
	}
	return c, err
}

// open reads an entry, given the opener d of it and of those that c sums.
func (e *entry) open(d curve.G1, c cross, plaintexts [][]byte) (k curve.Scalar, found bool) {
	p := e.points()
	return e.read(curve.PairProduct(curve.Sub1(d, c.v), p.b, p.c, c.u), plaintexts)
}

// A term is an entry made ready to take part in the others' sums.
type term struct {
	x curve.Scalar
	b *curve.Table2
	c *curve.Table1
}

func newTerm(e *entry, uses int) term {
	return term{x: position(e.a()), b: curve.NewTable2(e.points().b, uses), c: curve.NewTable1(e.points().c, uses)}
}

// crossOf sums the terms for the entry at x. Its own term, if there, counts for nothing.
func crossOf(x curve.Scalar, terms []term) cross {
	xs, bs, cs := make([]curve.Scalar, len(terms)), make([]*curve.Table2, len(terms)), make([]*curve.Table1, len(terms))
	for j, t := range terms {
		xs[j], bs[j], cs[j] = t.x, t.b, t.c
	}
	weights := inverseDistances(x, xs)
	return cross{u: curve.Sum2(weights, bs...), v: curve.Sum1(weights, cs...)}
}

// inverseDistances returns each 1/(xⱼ−x), or zero where xⱼ is x.
func inverseDistances(x curve.Scalar, xs []curve.Scalar) []curve.Scalar {
	distances := make([]curve.Scalar, len(xs))
	for j := range xs {
		distances[j].Sub(&xs[j], &x)
	}
	return fr.BatchInvert(distances)
}

func positions(entries []*entry) []curve.Scalar {
	xs := make([]curve.Scalar, len(entries))
	for i, e := range entries {
		xs[i] = position(e.a())
	}
	return xs
}
