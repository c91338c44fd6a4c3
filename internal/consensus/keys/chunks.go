package keys

import (
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
)

// A chunk is large enough for all shares together to add shareBytesEach to a
// ciphertext. Below minChunk, making and checking shares costs more time than
// opening saves. Above maxChunk, opening is too slow for a proposer.
const (
	shareBytesEach = 64
	minChunk       = 16
	maxChunk       = 128
)

// Chunking is how a batch sealed now is cut.
type Chunking struct {
	// maxChunks is as many as the heaviest holder's shares have room for.
	maxChunks int
	// preferred is zero under version 1's rules.
	preferred int
}

// Chunking fits the heaviest holder's shares to a budget, though never to less
// than one chunk. Unless sized is set, chunks are those of version 1.
func (s *Store) Chunking(ctx sdk.Context, shareBudgetBytes int, sized bool) (Chunking, error) {
	keys, err := s.heldKeys(ctx)
	if err != nil {
		return Chunking{}, err
	}
	count, heaviest, shares := 0, 1, 0
	for _, key := range keys {
		if accepts(key) {
			count, heaviest, shares = count+1, max(heaviest, int(key.MaxShares)), max(shares, int(key.TotalShares))
		}
	}
	count = max(count, 1)
	points := (shareBudgetBytes - 1 - lockTagBytes - count*sectionHeaderBytes) / (heaviest * curve.G1Bytes)
	// The beacon takes one point, and each key after the first may leave a chunk part full.
	c := Chunking{maxChunks: max(points-count, 1)}
	if sized {
		c.preferred = min(max(divideUp(shares*curve.G1Bytes, shareBytesEach), minChunk), maxChunk)
	}
	return c, nil
}

// MaxCiphertexts is the most that the batch can hold.
func (c Chunking) MaxCiphertexts() int { return c.maxChunks * max(c.preferred, sealing.ChunkSize) }

// Size is the chunk size for a batch of so many ciphertexts, or zero for version
// 1's. Equal chunks take no more shares than full ones, and open faster.
func (c Chunking) Size(ciphertexts int) uint32 {
	if c.preferred == 0 || ciphertexts == 0 {
		return 0
	}
	return uint32(divideUp(ciphertexts, min(divideUp(ciphertexts, c.preferred), c.maxChunks)))
}

func divideUp(a, b int) int { return (a + b - 1) / b }
