package sealing

import (
	"encoding/binary"
	"fmt"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

const (
	prefixBytes = 1 + 8
	headerBytes = curve.G1Bytes + curve.G2Bytes + curve.G1Bytes
	bodyOffset  = prefixBytes + headerBytes + curve.ProofBytes
	overhead    = bodyOffset + curve.ScalarBytes + tagBytes
)

// A Ciphertext is one whose layout is right: the scheme, the key's id, the
// header of A, B and C, the proof, and a body of a size class.
type Ciphertext struct {
	Scheme Scheme
	KeyID  uint64

	header, proof, body []byte
	// known is nil unless it came through a Memory.
	known *header
}

// Parse splits a ciphertext. It does no arithmetic.
func Parse(b []byte) (Ciphertext, error) {
	if len(b) > 0 && Scheme(b[0]) != Scheme1 && Scheme(b[0]) != Scheme2 {
		return Ciphertext{}, fmt.Errorf("the ciphertext is of scheme %d, and only schemes 1 and 2 are known", b[0])
	}
	if padded := len(b) - overhead; padded < 1 || sizeClass(padded) != padded {
		return Ciphertext{}, fmt.Errorf("no ciphertext has %d bytes: it was cut short or extended", len(b))
	}
	return Ciphertext{
		Scheme: Scheme(b[0]),
		KeyID:  binary.BigEndian.Uint64(b[1:]),
		header: b[prefixBytes:][:headerBytes],
		proof:  b[prefixBytes+headerBytes : bodyOffset],
		body:   b[bodyOffset:],
	}, nil
}

// MaxPlaintextBytes returns the size of the longest plaintext that c can hold.
func (c Ciphertext) MaxPlaintextBytes() int { return len(c.body) - tagBytes - curve.ScalarBytes - 1 }
