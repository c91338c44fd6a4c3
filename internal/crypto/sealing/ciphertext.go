package sealing

import (
	"encoding/binary"
	"fmt"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

const (
	version     = 1
	prefixBytes = 1 + 8
	headerBytes = curve.G1Bytes + curve.G2Bytes + curve.G1Bytes
	bodyOffset  = prefixBytes + headerBytes + curve.ProofBytes
	overhead    = bodyOffset + curve.ScalarBytes + tagBytes
)

// A Ciphertext is one whose layout is right: the version, the key's id, the
// header of A, B and C, the proof, and a body of a size class.
type Ciphertext struct {
	KeyID uint64

	header, proof, body []byte
	// points is nil unless a Memory knew them.
	points *points
}

// Parse splits a ciphertext. It does no arithmetic.
func Parse(b []byte) (Ciphertext, error) {
	if len(b) > 0 && b[0] != version {
		return Ciphertext{}, fmt.Errorf("the ciphertext is of scheme %d, and only scheme %d is known", b[0], version)
	}
	if padded := len(b) - overhead; padded < 1 || sizeClass(padded) != padded {
		return Ciphertext{}, fmt.Errorf("no ciphertext has %d bytes: it was cut short or extended", len(b))
	}
	return Ciphertext{
		KeyID:  binary.BigEndian.Uint64(b[1:]),
		header: b[prefixBytes:][:headerBytes],
		proof:  b[prefixBytes+headerBytes : bodyOffset],
		body:   b[bodyOffset:],
	}, nil
}

// MaxPlaintextBytes returns the size of the longest plaintext that c can hold.
func (c Ciphertext) MaxPlaintextBytes() int { return len(c.body) - tagBytes - curve.ScalarBytes - 1 }

type points struct {
	a, c curve.G1
	b    curve.G2
}

// decode is for a ciphertext whose points Admit has seen to decode.
func (c Ciphertext) decode() *points {
	if c.points != nil {
		return c.points
	}
	p, _ := decodePoints(c.header)
	return &p
}

func decodePoints(header []byte) (p points, err error) {
	if p.a, err = curve.DecodeKey1(header[:curve.G1Bytes]); err != nil {
		return points{}, err
	}
	if p.b, err = curve.DecodeKey2(header[curve.G1Bytes:][:curve.G2Bytes]); err != nil {
		return points{}, err
	}
	if p.c, err = curve.DecodeKey1(header[curve.G1Bytes+curve.G2Bytes:]); err != nil {
		return points{}, err
	}
	return p, nil
}
