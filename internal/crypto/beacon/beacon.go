// Package beacon is threshold BLS in the format of drand's quicknet: the key
// in G2, and a signature in G1 over SHA-256 of the big-endian round.
//
// A round has exactly one valid signature under a key, so nobody can bias it.
package beacon

import (
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// Scheme is drand's name for the format.
const Scheme = "bls-unchained-g1-rfc9380"

const tag = "BLS_SIG_BLS12381G1_XMD:SHA-256_SSWU_RO_NUL_"

// Base returns the point that the secret multiplies to sign a round.
func Base(round uint64) curve.G1 {
	message := sha256.Sum256(curve.Uint64(round))
	return curve.HashToG1(tag, message[:])
}

// Verify checks a round's signature and returns its randomness.
func Verify(publicKey []byte, round uint64, signature []byte) ([32]byte, error) {
	key, err := curve.DecodeKey2(publicKey)
	if err != nil {
		return [32]byte{}, fmt.Errorf("beacon key: %w", err)
	}
	point, err := curve.Decode1(signature)
	if err != nil {
		return [32]byte{}, fmt.Errorf("beacon signature: %w", err)
	}
	if !curve.SamePairing(point, curve.Gen2, Base(round), key) {
		return [32]byte{}, errors.New("the beacon signature is not this key's for this round")
	}
	return Randomness(signature), nil
}

// Randomness is that of a round with this signature.
func Randomness(signature []byte) [32]byte { return sha256.Sum256(signature) }
