// Package sealing is batched threshold encryption: one share from each holder
// opens a chosen chunk of ciphertexts and nothing else.
//
// The scheme is Policharla's (IACR ePrint 2026/2205), a recent preprint that
// nobody has audited. Its callers see only Seal, Admit, Memory and Batch, and every
// ciphertext names its scheme, so that another can take its place.
//
// Everything but Seal is deterministic, and no input makes it panic.
package sealing

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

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
	key := tablesOf(to.Key)
	p := points{a: times(k, curve.GenTable1()), b: curve.Sum2([]curve.Scalar{k}, curve.GenTable2())}
	x := position(curve.Encode1(p.a))
	p.c = key.timesBase(k, x)
	header := slices.Concat(curve.Encode1(p.a), curve.Encode2(p.b), curve.Encode1(p.c))
	body := encrypt(key.shared(k), header, contents)
	// Variable time will do, as k is used once and so cannot be timed repeatedly.
	proof := statement(to, p, key.base(x), body).ProveBy(k, func(nonce curve.Scalar) ([]curve.G1, []curve.G2) {
		return []curve.G1{times(nonce, curve.GenTable1()), key.timesBase(nonce, x)}, []curve.G2{curve.Sum2([]curve.Scalar{nonce}, curve.GenTable2())}
	})
	return slices.Concat([]byte{version}, curve.Uint64(to.KeyID), header, proof, body)
}

// Admit checks that a ciphertext was made for the target by someone who knows
// its secret. A share must never be released for one that fails.
func Admit(to Target, c Ciphertext) error {
	_, err := admit(to, c)
	return err
}

func admit(to Target, c Ciphertext) (points, error) {
	var pointA, pointC curve.Doublings1
	errA := pointA.Decode(c.header[:curve.G1Bytes])
	b, errB := curve.DecodeKey2(c.header[curve.G1Bytes:][:curve.G2Bytes])
	if err := cmp.Or(errA, errB, pointC.Decode(c.header[curve.G1Bytes+curve.G2Bytes:])); err != nil {
		return points{}, fmt.Errorf("the ciphertext is malformed: %w", err)
	}
	p := points{a: pointA.Point, b: b, c: pointC.Point}
	key, x := tablesOf(to.Key), position(c.header[:curve.G1Bytes])
	commit := func(z, minusC curve.Scalar) ([]curve.G1, []curve.G2) {
		ofA := pointA.TimesPlus(minusC, times(z, curve.GenTable1()))
		ofB := curve.Sum2([]curve.Scalar{z, minusC}, curve.GenTable2(), curve.NewTable2(p.b, 1))
		ofC := pointC.TimesPlus(minusC, key.timesBase(z, x))
		return []curve.G1{ofA, ofC}, []curve.G2{ofB}
	}
	if c.KeyID != to.KeyID || !statement(to, p, key.base(x), c.body).VerifyBy(c.proof, commit) {
		return p, errors.New("the ciphertext was altered, or sealed for another chain, key or carrier's signer")
	}
	return p, nil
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
