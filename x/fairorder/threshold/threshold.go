// Package threshold is what a program outside the chain needs of its threshold
// cryptography: sealing bytes to the validators' key, checking the beacon, and
// deriving the shuffle from it. It does not depend on the Cosmos SDK.
//
// The sealing scheme is unaudited. docs/threshold.md gives the formats.
package threshold

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"

	"github.com/fairorder/fairchain/internal/crypto/beacon"
	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
)

// A Target is all that a ciphertext is bound to. A chain refuses the ciphertext
// if any of it differs.
type Target struct {
	ChainID string
	// KeyID and SealingKey are those of the chain's live key.
	KeyID      uint64
	SealingKey []byte
	// Signer is the address, as bytes, of the account that will sign the carrier.
	Signer []byte
}

// Seal encrypts a plaintext so that it opens only once a batch that holds it is
// final. A nil random means crypto/rand.
func Seal(random io.Reader, to Target, plaintext []byte) ([]byte, error) {
	if to.ChainID == "" || len(to.Signer) == 0 {
		return nil, errors.New("sealing needs the chain id and the carrier's signer")
	}
	key, err := curve.DecodeKey1(to.SealingKey)
	if err != nil {
		return nil, fmt.Errorf("sealing key: %w", err)
	}
	if random == nil {
		random = rand.Reader
	}
	return sealing.Scheme1.Seal(random, sealing.Target{ChainID: to.ChainID, KeyID: to.KeyID, Key: key, Signer: to.Signer}, plaintext)
}

// VerifyBeacon checks a round's signature under a beacon key, and returns the
// round's randomness. It also accepts the rounds of drand's quicknet.
func VerifyBeacon(beaconKey []byte, round uint64, signature []byte) (randomness [32]byte, err error) {
	return beacon.Verify(beaconKey, round, signature)
}
