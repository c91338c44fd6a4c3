package sealing

import (
	"slices"

	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// Open decrypts the batch, given each chunk's correct opener, and returns the
// proof that Check reads. For each chunk that is a hint for each entry, which is
// its k or else zero, followed by the opener if any hint is zero.
func (b *Batch) Open(openers []curve.G1) (proof []byte) {
	plaintexts := make([][]byte, b.size)
	parts := make([][]byte, len(b.chunks))
	curve.Parallel(len(parts), func(i int) {
		hints := b.solve(b.chunks[i], openers[i], plaintexts)
		for _, k := range hints {
			parts[i] = append(parts[i], curve.EncodeScalar(k)...)
		}
		if slices.Contains(hints, curve.Scalar{}) {
			parts[i] = append(parts[i], curve.Encode1(openers[i])...)
		}
	})
	return slices.Concat(parts...)
}

// A term is an entry made ready to take part in the others' sums.
type term struct {
	x curve.Scalar
	b *curve.Table2
	c *curve.Table1
}

// solve opens entries whose opener is d = sk·ΣA, and returns each one's k, or
// zero if it holds none.
//
// Opening one entry takes a sum over all the others. But an entry that has
// given up its k can be taken out of the chunk, since its part of d is k·pk.
// That halves the work.
func (b *Batch) solve(entries []*entry, d curve.G1, plaintexts [][]byte) []curve.Scalar {
	terms := make([]term, len(entries))
	for i, e := range entries {
		p := e.decode()
		terms[i] = term{x: position(e.a()), b: curve.NewTable2(p.b), c: curve.NewTable1(p.c)}
	}
	hints := make([]curve.Scalar, len(entries))
	var unread []term
	for i, e := range entries {
		u, v := crossTerms(terms[i].x, slices.Concat(unread, terms[i+1:]))
		k, found := e.read(curve.PairProduct(curve.Sub1(d, v), e.points.b, e.points.c, u), plaintexts)
		if !found {
			unread = append(unread, terms[i])
			continue
		}
		hints[i] = k
		d = curve.Sub1(d, curve.Mul1(k, b.key))
	}
	return hints
}

// crossTerms returns U = ΣBⱼ/(xⱼ−x) and V = ΣCⱼ/(xⱼ−x).
func crossTerms(x curve.Scalar, others []term) (u curve.G2, v curve.G1) {
	differences := make([]curve.Scalar, len(others))
	bs, cs := make([]*curve.Table2, len(others)), make([]*curve.Table1, len(others))
	for j := range others {
		differences[j].Sub(&others[j].x, &x)
		bs[j], cs[j] = others[j].b, others[j].c
	}
	digits := make([]curve.Digits, len(others))
	for j, inverse := range fr.BatchInvert(differences) {
		digits[j] = curve.NewDigits(inverse)
	}
	return curve.Sum2(digits, bs), curve.Sum1(digits, cs)
}
