package dkg

import (
	"errors"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// ShareBytes is the size of an encoded share.
const ShareBytes = 2 * curve.ScalarBytes

// A Share is the value of both polynomials at one number. It is secret.
type Share struct{ Sealing, Beacon curve.Scalar }

// Add adds another dealer's share of the same number.
func (s *Share) Add(other Share) {
	s.Sealing.Add(&s.Sealing, &other.Sealing)
	s.Beacon.Add(&s.Beacon, &other.Beacon)
}

// EncodeShares returns the shares' bytes, one after another.
func EncodeShares(shares []Share) []byte {
	out := make([]byte, 0, len(shares)*ShareBytes)
	for _, share := range shares {
		out = append(out, curve.EncodeScalar(share.Sealing)...)
		out = append(out, curve.EncodeScalar(share.Beacon)...)
	}
	return out
}

// DecodeShares undoes EncodeShares.
func DecodeShares(b []byte) ([]Share, error) {
	if len(b)%ShareBytes != 0 {
		return nil, errors.New("a share is cut short")
	}
	shares := make([]Share, len(b)/ShareBytes)
	for i := range shares {
		pair := b[i*ShareBytes:][:ShareBytes]
		var errSealing, errBeacon error
		shares[i].Sealing, errSealing = curve.DecodeScalar(pair[:curve.ScalarBytes])
		shares[i].Beacon, errBeacon = curve.DecodeScalar(pair[curve.ScalarBytes:])
		if errSealing != nil || errBeacon != nil {
			return nil, errors.New("a share is out of range")
		}
	}
	return shares, nil
}

// Match reports whether the shares, numbered from first, lie on the committed polynomials.
func (c Commitments) Match(first int, shares []Share) bool {
	for i, share := range shares {
		if !c.at(first + i).matches(share) {
			return false
		}
	}
	return true
}

// publicShare is a share times the generators.
type publicShare struct {
	sealing curve.G1
	beacon  curve.G2
}

func (c Commitments) at(number int) publicShare {
	return publicShare{sealing: curve.Eval1(c.Sealing, number), beacon: curve.Eval2(c.Beacon, number)}
}

func (p publicShare) matches(share Share) bool {
	return curve.MulSecret1(share.Sealing, curve.Gen1) == p.sealing && curve.MulSecret2(share.Beacon, curve.Gen2) == p.beacon
}
