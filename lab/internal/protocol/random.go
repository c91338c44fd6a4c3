package protocol

import (
	"encoding/binary"
	"slices"

	"github.com/fairorder/fairchain/x/fairorder/threshold"
)

// Mix stands in for a hash function. It is SplitMix64's finaliser, applied once
// for each value.
func Mix(values ...uint64) uint64 {
	var h uint64
	for _, value := range values {
		h += value + 0x9e3779b97f4a7c15
		h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
		h = (h ^ h>>27) * 0x94d049bb133111eb
		h ^= h >> 31
	}
	return h
}

// permute applies the chain's own permutation, which depends on the set and the seed alone.
func permute(txs []int32, seed uint64) []int32 {
	var wide [32]byte
	binary.BigEndian.PutUint64(wide[:], seed)
	sorted, order := slices.Sorted(slices.Values(txs)), make([]int32, len(txs))
	for i, from := range threshold.Permutation(wide, len(txs)) {
		order[i] = sorted[from]
	}
	return order
}
