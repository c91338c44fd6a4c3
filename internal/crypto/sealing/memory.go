package sealing

import (
	"crypto/sha256"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// maxRemembered bounds a Memory, at about 20 MB. A longer backlog has some of
// its proofs checked twice.
const maxRemembered = 1 << 15

// A Memory spares a node checking a proof, or decoding its points, more than
// once. It can change no result, and is safe for concurrent use.
type Memory struct {
	byHeader *lru.Cache[[sha256.Size]byte, *remembered]
}

type remembered struct {
	points points
	// inputs is a hash of all that Admit was given.
	inputs [sha256.Size]byte
}

// NewMemory returns an empty memory.
func NewMemory() *Memory {
	byHeader, _ := lru.New[[sha256.Size]byte, *remembered](maxRemembered) // It fails only for a size of zero.
	return &Memory{byHeader: byHeader}
}

// Admit is the function Admit, with its successes remembered.
func (m *Memory) Admit(to Target, c Ciphertext) error {
	header := sha256.Sum256(c.header)
	inputs := [sha256.Size]byte(curve.Hash("seal/memory",
		[]byte(to.ChainID), curve.Uint64(to.KeyID), curve.Encode1(to.Key), to.Signer, curve.Uint64(c.KeyID), c.header, c.proof, c.body))
	if known, ok := m.byHeader.Get(header); ok && known.inputs == inputs {
		return nil
	}
	p, err := admit(to, c)
	if err == nil {
		m.byHeader.Add(header, &remembered{points: p, inputs: inputs})
	}
	return err
}

// Recall returns c with its points decoded, if they are remembered.
func (m *Memory) Recall(c Ciphertext) Ciphertext {
	if known, ok := m.byHeader.Peek(sha256.Sum256(c.header)); ok {
		c.points = &known.points
	}
	return c
}
