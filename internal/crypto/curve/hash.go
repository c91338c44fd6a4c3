package curve

import (
	"crypto/sha256"
	"crypto/sha512"
	"encoding/binary"
	"hash"
)

// TagPrefix opens every domain tag of ours.
const TagPrefix = "fairchain/v1/"

// Hash returns SHA-256 of the tag and the parts, each after its length, so that
// no two lists of parts give the same input.
func Hash(tag string, parts ...[]byte) []byte { return digest(sha256.New(), tag, parts) }

// HashToScalar is Hash with SHA-512, reduced modulo the groups' order. The
// wider hash makes the reduction's bias negligible.
func HashToScalar(tag string, parts ...[]byte) Scalar {
	return *new(Scalar).SetBytes(digest(sha512.New(), tag, parts))
}

// Coefficients returns n scalars of 128 bits for checking many equations as
// one. The parts must fix everything that the equations' author can choose.
func Coefficients(n int, tag string, parts ...[]byte) []Scalar {
	seed := Hash(tag, parts...)
	out := make([]Scalar, n)
	for i := range out {
		out[i].SetBytes(Hash("coefficient", seed, Uint64(i))[:coefficientBits/8])
	}
	return out
}

// Uint64 returns n as eight big-endian bytes.
func Uint64[N int | uint64](n N) []byte { return binary.BigEndian.AppendUint64(nil, uint64(n)) }

func digest(h hash.Hash, tag string, parts [][]byte) []byte {
	h.Write(Uint64(len(TagPrefix) + len(tag)))
	h.Write([]byte(TagPrefix + tag))
	for _, part := range parts {
		h.Write(Uint64(len(part)))
		h.Write(part)
	}
	return h.Sum(nil)
}
