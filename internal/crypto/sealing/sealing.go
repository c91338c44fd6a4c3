// Package sealing is batched threshold encryption: one share from each holder
// opens a chosen chunk of ciphertexts and nothing else.
//
// The scheme is Policharla's (IACR ePrint 2026/2205), a recent preprint that
// nobody has audited. Its callers see only Scheme, Admit, Memory and Batch, and every
// ciphertext names its scheme, so that another can take its place.
//
// Everything but Seal is deterministic, and no input makes it panic.
package sealing

import (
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

// A Scheme is a version of the ciphertext. Both have the same layout, and open alike.
type Scheme byte

const (
	// Scheme1 proves that its whole header is well formed.
	Scheme1 Scheme = 1
	// Scheme2 proves only that the sender knows its secret, which is much cheaper to
	// check. Its batch checks the rest, and treats one that fails as garbage.
	Scheme2 Scheme = 2
)

// Seal encrypts a plaintext, drawing 64 bytes from random.
func (s Scheme) Seal(random io.Reader, to Target, plaintext []byte) ([]byte, error) {
	var wide [64]byte
	if _, err := io.ReadFull(random, wide[:]); err != nil {
		return nil, fmt.Errorf("reading randomness: %w", err)
	}
	k := curve.HashToScalar("seal/secret", wide[:], plaintext)
	return s.SealRaw(to, k, Pad(k, plaintext)), nil
}

// SealRaw encrypts contents as they are, under a given secret. It is the second
// half of Seal, and how tests play a sender who chooses either one badly.
func (s Scheme) SealRaw(to Target, k curve.Scalar, contents []byte) []byte {
	return s.SealAltered(to, k, contents, func([]byte) {})
}

// SealAltered is SealRaw for a sender who alters the header before it is used.
func (s Scheme) SealAltered(to Target, k curve.Scalar, contents []byte, alter func(header []byte)) []byte {
	key := tablesOf(to.Key)
	p := points{a: times(k, curve.GenTable1()), b: curve.Sum2([]curve.Scalar{k}, curve.GenTable2())}
	p.c = key.timesBase(k, position(curve.Encode1(p.a)))
	header := slices.Concat(curve.Encode1(p.a), curve.Encode2(p.b), curve.Encode1(p.c))
	alter(header)
	body := encrypt(key.shared(k), header, contents)
	return slices.Concat([]byte{byte(s)}, curve.Uint64(to.KeyID), header, s.prove(to, k, p, header, body), body)
}

// Admit checks that a ciphertext was made for the target by someone who knows
// its secret. A share must never be released for one that fails.
func Admit(to Target, c Ciphertext) error {
	_, err := admit(to, c)
	return err
}

// position returns the scheme's x for an encoded A.
func position(a []byte) curve.Scalar { return curve.HashToScalar("seal/position", a) }
