package sealing

import (
	"crypto/sha256"
	"slices"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// maxRemembered bounds a Memory, at about 35 MB. A longer backlog has some of
// its proofs checked twice.
const maxRemembered = 1 << 15

// A Memory spares a node checking a proof, or decoding its points, more than
// once. It can change no result, and is safe for concurrent use.
type Memory struct {
	byHeader *lru.Cache[[sha256.Size]byte, *remembered]
}

type remembered struct {
	header *header
	// inputs is a hash of all that Admit was given, or zero if it has not passed.
	inputs [sha256.Size]byte
}

// NewMemory returns an empty memory.
func NewMemory() *Memory {
	byHeader, _ := lru.New[[sha256.Size]byte, *remembered](maxRemembered) // It fails only for a size of zero.
	return &Memory{byHeader: byHeader}
}

// Admit is the function Admit, with its successes remembered.
func (m *Memory) Admit(to Target, c Ciphertext) error {
	name := headerName(to.Key, c)
	inputs := [sha256.Size]byte(curve.Hash("seal/memory",
		[]byte(to.ChainID), curve.Uint64(to.KeyID), to.Signer, curve.Uint64(c.KeyID), c.proof, c.body))
	if known, ok := m.byHeader.Get(name); ok && known.inputs == inputs {
		return nil
	}
	h, err := admit(to, c)
	if err == nil {
		m.byHeader.Add(name, &remembered{header: h, inputs: inputs})
	}
	return err
}

// Recall returns an admitted ciphertext with what is known of its header under a
// key. What a batch then finds out is remembered too.
func (m *Memory) Recall(key curve.G1, c Ciphertext) Ciphertext {
	name := headerName(key, c)
	known, ok := m.byHeader.Peek(name)
	if !ok {
		known = &remembered{header: &header{bytes: slices.Clone(c.header), scheme: c.Scheme}}
		m.byHeader.Add(name, known)
	}
	c.known = known.header
	return c
}

// headerName covers the key, as a header is well formed under one key only.
func headerName(key curve.G1, c Ciphertext) [sha256.Size]byte {
	return sha256.Sum256(slices.Concat([]byte{byte(c.Scheme)}, curve.Encode1(key), c.header))
}
