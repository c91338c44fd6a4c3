package sealing

import (
	"bytes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/sha256"
	"math/bits"

	"golang.org/x/crypto/chacha20poly1305"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

const (
	tagBytes   = chacha20poly1305.Overhead
	padMarker  = 0x80
	minPadStep = 32
)

// Each key encrypts one body, so the nonce can be fixed.
var nonce [chacha20poly1305.NonceSize]byte

// sizeClass rounds n up to a multiple of 32 bytes, or of a sixteenth of the
// power of two below it if that is more. Coarser classes would hide more, but
// every byte is sent to every validator.
func sizeClass(n int) int {
	step := max(minPadStep, 1<<bits.Len(uint(n))>>5)
	return (n + step - 1) / step * step
}

// Pad returns the contents of a body: the secret, the plaintext, a marker, and
// zeros up to a size class. The secret is there so that whoever opens the body
// can spare everyone else the work.
func Pad(k curve.Scalar, plaintext []byte) []byte {
	contents := make([]byte, curve.ScalarBytes+sizeClass(len(plaintext)+1))
	copy(contents, curve.EncodeScalar(k))
	copy(contents[curve.ScalarBytes:], plaintext)
	contents[curve.ScalarBytes+len(plaintext)] = padMarker
	return contents
}

func encrypt(shared curve.GT, header, contents []byte) []byte {
	return newAEAD(shared, header).Seal(nil, nonce[:], contents, nil)
}

// decrypt returns what a body holds. It leaves the caller to check k against A.
func decrypt(aead cipher.AEAD, body []byte) (k curve.Scalar, plaintext []byte, ok bool) {
	contents, err := aead.Open(nil, nonce[:], body, nil)
	if err != nil {
		return k, nil, false
	}
	if k, err = curve.DecodeScalar(contents[:curve.ScalarBytes]); err != nil {
		return k, nil, false
	}
	padded := contents[curve.ScalarBytes:]
	plaintext, ok = bytes.CutSuffix(bytes.TrimRight(padded, "\x00"), []byte{padMarker})
	return k, plaintext, ok && sizeClass(len(plaintext)+1) == len(padded)
}

func newAEAD(shared curve.GT, header []byte) cipher.AEAD {
	key, err := hkdf.Key(sha256.New, shared.Marshal(), header, curve.TagPrefix+"seal/key", chacha20poly1305.KeySize)
	if err != nil {
		panic(err) // The sizes are constants.
	}
	aead, err := chacha20poly1305.New(key)
	if err != nil {
		panic(err)
	}
	return aead
}
