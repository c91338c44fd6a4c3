package threshold

import (
	"encoding/binary"
	"math"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// Permutation returns the numbers below n in the order that the seed gives
// them. For a uniform seed, every order is equally likely.
//
// It is written out, and not taken from math/rand, because consensus and other
// languages' clients depend on every step.
func Permutation(seed [32]byte, n int) []int {
	order := make([]int, max(n, 0))
	for i := range order {
		order[i] = i
	}
	next := draws(seed)
	for i := n - 1; i > 0; i-- {
		j := below(uint64(i)+1, next)
		order[i], order[j] = order[j], order[i]
	}
	return order
}

// draws returns the seed's stream of uniform 64-bit numbers.
func draws(seed [32]byte) func() uint64 {
	var counter uint64
	return func() uint64 {
		block := curve.Hash("shuffle", seed[:], curve.Uint64(counter))
		counter++
		return binary.BigEndian.Uint64(block)
	}
}

// below returns a uniform number under bound. It rejects the draws of the last,
// incomplete run of remainders, which would favour the small ones.
func below(bound uint64, next func() uint64) uint64 {
	for {
		if draw := next(); draw-draw%bound <= math.MaxUint64-(bound-1) {
			return draw % bound
		}
	}
}
