package sealing

import (
	"errors"
	"slices"
	"sync/atomic"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// A garbageClaim says that some entries of one chunk hold no plaintext. The
// opener and the sums are over those entries alone.
type garbageClaim struct {
	entries []*entry
	opener  curve.G1
	crosses []cross
}

// workOutSums takes time in the square of the entries. Only version 1's proofs need it.
func (c garbageClaim) workOutSums() {
	terms := make([]term, len(c.entries))
	for i, e := range c.entries {
		terms[i] = newTerm(e, len(terms)-1)
	}
	for i, t := range terms {
		c.crosses[i] = crossOf(t.x, terms)
	}
}

// checkGarbage opens in full each entry that has no hint. The openers and sums of
// all chunks are checked together, so that an entry costs the same wherever it stands.
func (b *Batch) checkGarbage(claims []garbageClaim, proof []byte) error {
	claims = slices.DeleteFunc(claims, func(c garbageClaim) bool { return len(c.entries) == 0 })
	if len(claims) == 0 {
		return nil
	}
	// The weights must not be known until the ciphertexts and the proof are fixed.
	fixed := [][]byte{curve.Encode1(b.key.point), proof}
	for _, e := range slices.Concat(b.chunks()...) {
		fixed = append(fixed, e.bytes)
	}
	seed := curve.Hash("seal/garbage", fixed...)
	if !b.openersHold(claims, seed) {
		return errors.New("an opener is wrong")
	}
	if b.showsSums && !sumsHold(claims, seed) {
		return errors.New("the sums are wrong")
	}
	var opens atomic.Bool
	unused := make([][]byte, b.size)
	curve.Parallel(len(claims), func(i int) {
		c := claims[i]
		curve.Parallel(len(c.entries), func(j int) {
			if _, found := c.entries[j].open(c.opener, c.crosses[j], unused); found {
				opens.Store(true)
			}
		})
	})
	if opens.Load() {
		return errors.New("a ciphertext that opens has no hint")
	}
	return nil
}

// openersHold checks e(d, G₂) = e(pk, ΣB) for each claim, in one equation.
func (b *Batch) openersHold(claims []garbageClaim, seed []byte) bool {
	openers, twins := make([]curve.G1, len(claims)), make([]curve.G2, len(claims))
	for i, c := range claims {
		openers[i], twins[i] = c.opener, twin(c.entries)
	}
	weights := curve.Coefficients(len(claims), "seal/openers", seed)
	return curve.SamePairing(curve.Combine1(weights, openers), curve.Gen2, b.key.point, curve.Combine2(weights, twins))
}

// sumsHold checks Σᵢ ρᵢ·Uᵢ = Σⱼ (Σᵢ ρᵢ/(xⱼ−xᵢ))·Bⱼ for random ρ, and the same of V
// and C. Only the arithmetic on scalars grows with the square of a chunk.
func sumsHold(claims []garbageClaim, seed []byte) bool {
	var weights []curve.Scalar
	var in1 []curve.G1
	var in2 []curve.G2
	for n, c := range claims {
		xs, random := positions(c.entries), curve.Coefficients(len(c.entries), "seal/sums", seed, curve.Uint64(n))
		for j, e := range c.entries {
			var opposite curve.Scalar
			for i, inverse := range inverseDistances(xs[j], xs) {
				opposite.Add(&opposite, inverse.Mul(&inverse, &random[i]))
			}
			weights = append(weights, random[j], opposite)
			in1, in2 = append(in1, c.crosses[j].v, e.points().c), append(in2, c.crosses[j].u, e.points().b)
		}
	}
	return curve.Combine1(weights, in1) == curve.G1{} && curve.Combine2(weights, in2) == curve.G2{}
}
