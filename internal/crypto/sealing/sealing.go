// Package sealing is batched threshold encryption: one share from each holder
// opens a chosen chunk of ciphertexts and nothing else.
//
// The scheme is Policharla's (IACR ePrint 2026/2205), a recent preprint that
// nobody has audited. Its callers see only Seal, Admit and Batch, and every
// ciphertext names its scheme, so that another can take its place.
//
// Everything but Seal is deterministic, and no input makes it panic.
package sealing

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// offsetPoint is the scheme's g′, whose logarithm nobody knows.
var offsetPoint = curve.HashToG1(curve.TagPrefix+"seal/offset", nil)

// A Target is all that a ciphertext is bound to.
type Target struct {
	ChainID string
	KeyID   uint64
	Key     curve.G1
	// Signer is the account that signs the carrier. Were it left out, anyone
	// could carry a victim's ciphertext and so have it opened.
	Signer []byte
}

// Seal encrypts a plaintext, drawing 64 bytes from random.
func Seal(random io.Reader, to Target, plaintext []byte) ([]byte, error) {
	var wide [64]byte
	if _, err := io.ReadFull(random, wide[:]); err != nil {
		return nil, fmt.Errorf("reading randomness: %w", err)
	}
	k := curve.HashToScalar("seal/secret", wide[:], plaintext)
	return SealRaw(to, k, Pad(k, plaintext)), nil
}

// SealRaw encrypts contents as they are, under a given secret. It is the second
// half of Seal, and how tests play a sender who chooses either one badly.
func SealRaw(to Target, k curve.Scalar, contents []byte) []byte {
	p := points{a: curve.Mul1(k, curve.Gen1), b: curve.Mul2(k, curve.Gen2)}
	base := cBase(to.Key, curve.Encode1(p.a))
	p.c = curve.Mul1(k, base)
	header := slices.Concat(curve.Encode1(p.a), curve.Encode2(p.b), curve.Encode1(p.c))
	body := encrypt(curve.Pair(curve.Mul1(k, to.Key), p.b), header, contents)
	return slices.Concat([]byte{version}, curve.Uint64(to.KeyID), header, statement(to, p, base, body).ProveOnce(k), body)
}

// Admit checks that a ciphertext was made for the target by someone who knows
// its secret. A share must never be released for one that fails.
func Admit(to Target, c Ciphertext) error {
	p, err := decodePoints(c.header)
	if err != nil {
		return fmt.Errorf("the ciphertext is malformed: %w", err)
	}
	if c.KeyID != to.KeyID || !statement(to, p, cBase(to.Key, c.header[:curve.G1Bytes]), c.body).Verify(c.proof) {
		return errors.New("the ciphertext was altered, or sealed for another chain, key or carrier's signer")
	}
	return nil
}

func statement(to Target, p points, base curve.G1, body []byte) curve.Statement {
	return curve.Statement{
		Tag:     "seal/proof",
		Context: [][]byte{[]byte(to.ChainID), curve.Uint64(to.KeyID), curve.Encode1(to.Key), to.Signer, curve.Hash("seal/body", body)},
		In1:     []curve.Multiple[curve.G1]{{Base: curve.Gen1, Point: p.a}, {Base: base, Point: p.c}},
		In2:     []curve.Multiple[curve.G2]{{Base: curve.Gen2, Point: p.b}},
	}
}

// position returns the scheme's x for an encoded A.
func position(a []byte) curve.Scalar { return curve.HashToScalar("seal/position", a) }

// cBase returns g′ + x·pk, of which C is a multiple.
func cBase(key curve.G1, a []byte) curve.G1 {
	return curve.Add1(offsetPoint, curve.Mul1(position(a), key))
}
