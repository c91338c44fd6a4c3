package dkg

import (
	"errors"
	"fmt"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

const (
	commitmentsVersion = 1
	commitmentBytes    = curve.G1Bytes + curve.G2Bytes
)

// Commitments fix the two polynomials of a dealing, or of a sum of dealings.
// Their constant terms are the public keys.
type Commitments struct {
	Sealing []curve.G1
	Beacon  []curve.G2
}

// NoCommitments returns the sum of no dealings.
func NoCommitments(threshold int) Commitments {
	return Commitments{Sealing: make([]curve.G1, threshold), Beacon: make([]curve.G2, threshold)}
}

// Add adds other, of the same threshold, in place.
func (c Commitments) Add(other Commitments) {
	for i := range c.Sealing {
		c.Sealing[i] = curve.Add1(c.Sealing[i], other.Sealing[i])
		c.Beacon[i] = curve.Add2(c.Beacon[i], other.Beacon[i])
	}
}

// Sub undoes Add.
func (c Commitments) Sub(other Commitments) {
	for i := range c.Sealing {
		c.Sealing[i] = curve.Sub1(c.Sealing[i], other.Sealing[i])
		c.Beacon[i] = curve.Sub2(c.Beacon[i], other.Beacon[i])
	}
}

// Encode returns the stored form.
func (c Commitments) Encode() []byte { return c.appendPoints([]byte{commitmentsVersion}) }

// DecodeCommitments reads the stored form.
func DecodeCommitments(b []byte, threshold int) (Commitments, error) {
	if threshold < 1 || len(b) != 1+threshold*commitmentBytes {
		return Commitments{}, fmt.Errorf("%d bytes are not the commitments for a threshold of %d", len(b), threshold)
	}
	if b[0] != commitmentsVersion {
		return Commitments{}, fmt.Errorf("commitments have the unknown version %d", b[0])
	}
	return decodePoints(b[1:])
}

func (c Commitments) appendPoints(b []byte) []byte {
	for i := range c.Sealing {
		b = append(b, curve.Encode1(c.Sealing[i])...)
		b = append(b, curve.Encode2(c.Beacon[i])...)
	}
	return b
}

func decodePoints(b []byte) (Commitments, error) {
	c := NoCommitments(len(b) / commitmentBytes)
	errs := make([]error, len(c.Sealing))
	curve.Parallel(len(errs), func(i int) {
		pair := b[i*commitmentBytes:][:commitmentBytes]
		if c.Sealing[i], errs[i] = curve.Decode1(pair[:curve.G1Bytes]); errs[i] == nil {
			c.Beacon[i], errs[i] = curve.Decode2(pair[curve.G1Bytes:])
		}
	})
	// The library's wording stays out, as this reason reaches an event.
	if errors.Join(errs...) != nil {
		return Commitments{}, errors.New("a commitment is not a point of its group")
	}
	return c, nil
}
