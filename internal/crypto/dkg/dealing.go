package dkg

import (
	"crypto/subtle"
	"errors"
	"fmt"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// A Dealing is a well-formed dealing. Only their recipients can tell whether
// its shares are right.
//
// Its bytes are the commitments, the ephemeral point, the encrypted shares, and
// proofs of knowledge of the two constant terms and the ephemeral secret. The
// first two proofs stop a dealer from cancelling the others' keys. The third
// stops it from borrowing another's ephemeral point, which would make a
// complaint against it reveal the other's shares.
type Dealing struct {
	Commitments Commitments

	dealer    int
	ephemeral curve.G1
	encrypted []byte
	digest    []byte // of the session, the dealer and all but the proofs
}

const dealingProofBytes = 3 * curve.ProofBytes

// DealingBytes returns the size of every dealing in the session. Fixing it
// fixes the degree, which a dealer could otherwise raise.
func (s *Session) DealingBytes() int {
	return s.threshold*commitmentBytes + curve.G1Bytes + s.offset[len(s.seats)]*ShareBytes + dealingProofBytes
}

// Deal returns the participant's dealing from a seat. It is the same every time.
func (p *Participant) Deal(s *Session, dealer int) ([]byte, error) {
	return p.DealAltered(s, dealer, func(int, []byte) {})
}

// DealAltered is Deal, but lets the caller change each seat's encoded shares
// before they are encrypted. It is how tests play a bad dealer.
func (p *Participant) DealAltered(s *Session, dealer int, alter func(seat int, shares []byte)) ([]byte, error) {
	derive := func(tag string, i int) curve.Scalar {
		return curve.HashToScalar(tag, p.seed, s.digest, curve.Uint64(dealer), curve.Uint64(i))
	}
	sealing, beacon := make([]curve.Scalar, s.threshold), make([]curve.Scalar, s.threshold)
	ephemeral := derive("dkg/ephemeral", 0)
	d := &Dealing{Commitments: NoCommitments(s.threshold), dealer: dealer, ephemeral: curve.MulSecret1(ephemeral, curve.Gen1)}
	curve.Parallel(s.threshold, func(i int) {
		sealing[i], beacon[i] = derive("dkg/sealing-term", i), derive("dkg/beacon-term", i)
		d.Commitments.Sealing[i] = curve.MulSecret1(sealing[i], curve.Gen1)
		d.Commitments.Beacon[i] = curve.MulSecret2(beacon[i], curve.Gen2)
	})

	out := append(d.Commitments.appendPoints(nil), curve.Encode1(d.ephemeral)...)
	for seat := range s.seats {
		if s.dealt(seat) == 0 {
			continue
		}
		key, err := s.key(seat)
		if err != nil {
			return nil, fmt.Errorf("the key of seat %d: %w", seat, err)
		}
		shares := make([]Share, s.dealt(seat))
		for i := range shares {
			shares[i] = Share{Sealing: curve.Eval(sealing, s.first[seat]+i), Beacon: curve.Eval(beacon, s.first[seat]+i)}
		}
		plain := EncodeShares(shares)
		alter(seat, plain)
		out = append(out, s.mask(dealer, seat, curve.MulSecret1(ephemeral, key), plain)...)
	}

	d.digest = s.dealingDigest(dealer, out)
	secrets := [...]curve.Scalar{sealing[0], beacon[0], ephemeral}
	for i, statement := range d.statements() {
		out = append(out, statement.Prove(secrets[i])...)
	}
	return out, nil
}

// ParseDealing checks all of a dealing that can be checked in public.
func (s *Session) ParseDealing(dealer int, b []byte) (*Dealing, error) {
	if len(b) != s.DealingBytes() {
		return nil, fmt.Errorf("the dealing has %d bytes, not %d", len(b), s.DealingBytes())
	}
	body, proofs := b[:len(b)-dealingProofBytes], b[len(b)-dealingProofBytes:]
	points, rest := body[:s.threshold*commitmentBytes], body[s.threshold*commitmentBytes:]
	d := &Dealing{dealer: dealer, encrypted: rest[curve.G1Bytes:], digest: s.dealingDigest(dealer, body)}
	var err error
	if d.ephemeral, err = curve.DecodeKey1(rest[:curve.G1Bytes]); err != nil {
		return nil, errors.New("the ephemeral point is not a key")
	}
	if d.Commitments, err = decodePoints(points); err != nil {
		return nil, err
	}
	if d.Commitments.Sealing[0].IsInfinity() || d.Commitments.Beacon[0].IsInfinity() {
		return nil, errors.New("a dealt secret is zero")
	}
	for i, statement := range d.statements() {
		if !statement.Verify(proofs[i*curve.ProofBytes:][:curve.ProofBytes]) {
			return nil, errors.New("a proof of knowledge is wrong")
		}
	}
	return d, nil
}

func (s *Session) dealingDigest(dealer int, body []byte) []byte {
	return curve.Hash("dkg/dealing", s.digest, curve.Uint64(dealer), body)
}

func (d *Dealing) statements() [3]curve.Statement {
	return [3]curve.Statement{
		possession("dkg/sealing-secret", d.Commitments.Sealing[0], d.digest),
		{
			Tag: "dkg/beacon-secret", Context: [][]byte{d.digest},
			In2: []curve.Multiple[curve.G2]{{Base: curve.Gen2, Point: d.Commitments.Beacon[0]}},
		},
		possession("dkg/ephemeral-secret", d.ephemeral, d.digest),
	}
}

// mask encrypts or decrypts a seat's shares by hashed ElGamal. The commitments
// authenticate them, so there is no tag.
func (s *Session) mask(dealer, seat int, shared curve.G1, text []byte) []byte {
	pad := make([]byte, 0, len(text))
	for i := 0; len(pad) < len(text); i++ {
		pad = append(pad, curve.Hash("dkg/pad", s.digest, curve.Uint64(dealer), curve.Uint64(seat), curve.Encode1(shared), curve.Uint64(i))...)
	}
	subtle.XORBytes(pad, pad, text)
	return pad[:len(text)]
}

// decrypt returns a seat's shares, given its Diffie-Hellman point.
func (s *Session) decrypt(d *Dealing, seat int, shared curve.G1) ([]Share, error) {
	return DecodeShares(s.mask(d.dealer, seat, shared, d.encrypted[s.offset[seat]*ShareBytes:s.offset[seat+1]*ShareBytes]))
}
