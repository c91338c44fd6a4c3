package sealing

import (
	"slices"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// Open decrypts the batch, given each chunk's correct opener, and returns the
// proof that Check reads. For each chunk that is a hint for each entry, which is
// its k or else zero. If any hint is zero the opener follows, and then, but for
// version 1, each such entry's sums over the others like it.
func (b *Batch) Open(openers []curve.G1) (proof []byte) {
	plaintexts, chunks := make([][]byte, b.size), b.chunks()
	parts := make([][]byte, len(chunks))
	curve.Parallel(len(parts), func(i int) {
		hints, crosses := b.solve(chunks[i], openers[i], plaintexts)
		for _, k := range hints {
			parts[i] = append(parts[i], curve.EncodeScalar(k)...)
		}
		if !slices.Contains(hints, curve.Scalar{}) {
			return
		}
		parts[i] = append(parts[i], curve.Encode1(openers[i])...)
		xs := positions(chunks[i])
		for j, k := range hints {
			if b.showsSums && k.IsZero() {
				parts[i] = append(parts[i], b.withoutHinted(crosses[j], xs[j], xs[j+1:], hints[j+1:]).encode()...)
			}
		}
	})
	return slices.Concat(parts...)
}

// solve opens entries whose opener is d = sk·ΣA. It returns each one's k, or
// zero if it holds none, and the sums that it was opened with.
//
// Opening one entry takes a sum over all the others. But an entry that has
// given up its k can be taken out of the chunk, since its part of d is k·pk.
// That halves the work.
func (b *Batch) solve(entries []*entry, d curve.G1, plaintexts [][]byte) (hints []curve.Scalar, crosses []cross) {
	terms := make([]term, len(entries))
	curve.Parallel(len(terms), func(i int) { terms[i] = newTerm(entries[i], i) })
	hints, crosses = make([]curve.Scalar, len(entries)), make([]cross, len(entries))
	curve.Parallel(len(terms), func(i int) { crosses[i] = crossOf(terms[i].x, terms[i+1:]) })
	var unread []term
	for i, e := range entries {
		if len(unread) > 0 {
			crosses[i] = crosses[i].add(crossOf(terms[i].x, unread))
		}
		k, found := e.open(d, crosses[i], plaintexts)
		if !found {
			unread = append(unread, terms[i])
			continue
		}
		hints[i] = k
		d = curve.Sub1(d, times(k, b.key.multiples()))
	}
	return hints, crosses
}

// withoutHinted takes out of the sums for x those later entries that gave up
// their k. That is cheap, as their B is k·G₂ and their C is k·g′ + k·xⱼ·pk.
func (b *Batch) withoutHinted(c cross, x curve.Scalar, xs, hints []curve.Scalar) cross {
	var ofOffset, ofKey curve.Scalar
	for j, weight := range inverseDistances(x, xs) {
		ofOffset.Sub(&ofOffset, weight.Mul(&weight, &hints[j]))
		ofKey.Sub(&ofKey, weight.Mul(&weight, &xs[j]))
	}
	return c.add(cross{
		u: curve.Sum2([]curve.Scalar{ofOffset}, curve.GenTable2()),
		v: curve.Sum1([]curve.Scalar{ofOffset, ofKey}, offsetTable(), b.key.multiples()),
	})
}
