package curve

import (
	"errors"
	"fmt"
)

// Encode1 returns the compressed form of p.
func Encode1(p G1) []byte {
	b := p.Bytes()
	return b[:]
}

// Encode2 returns the compressed form of p.
func Encode2(p G2) []byte {
	b := p.Bytes()
	return b[:]
}

// EncodeScalar returns s in big-endian order.
func EncodeScalar(s Scalar) []byte {
	b := s.Bytes()
	return b[:]
}

// Decode1 reads a compressed point of G1, which may be the identity.
func Decode1(b []byte) (G1, error) {
	var p G1
	if len(b) != G1Bytes {
		return p, fmt.Errorf("a point of G1 has %d bytes, not %d", G1Bytes, len(b))
	}
	if _, err := p.SetBytes(b); err != nil {
		return G1{}, fmt.Errorf("not a point of G1: %w", err)
	}
	return p, nil
}

// Decode2 reads a compressed point of G2, which may be the identity.
func Decode2(b []byte) (G2, error) {
	var p G2
	if len(b) != G2Bytes {
		return p, fmt.Errorf("a point of G2 has %d bytes, not %d", G2Bytes, len(b))
	}
	if _, err := p.SetBytes(b); err != nil {
		return G2{}, fmt.Errorf("not a point of G2: %w", err)
	}
	return p, nil
}

// ErrIdentity refuses the one point whose secret everybody knows.
var ErrIdentity = errors.New("a point is the identity")

// DecodeKey1 is Decode1 for points that stand for a secret.
func DecodeKey1(b []byte) (G1, error) {
	p, err := Decode1(b)
	if err == nil && p.IsInfinity() {
		err = ErrIdentity
	}
	return p, err
}

// DecodeKey2 is Decode2 for points that stand for a secret.
func DecodeKey2(b []byte) (G2, error) {
	p, err := Decode2(b)
	if err == nil && p.IsInfinity() {
		err = ErrIdentity
	}
	return p, err
}

// DecodeScalar reads a big-endian scalar below the groups' order.
func DecodeScalar(b []byte) (Scalar, error) {
	var s Scalar
	if s.SetBytesCanonical(b) != nil {
		return Scalar{}, errors.New("not a scalar")
	}
	return s, nil
}
