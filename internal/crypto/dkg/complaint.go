package dkg

import "github.com/fairorder/fairchain/internal/crypto/curve"

// ComplaintBytes is the size of a complaint: a Diffie-Hellman point and its proof.
const ComplaintBytes = curve.G1Bytes + curve.ProofBytes

// Complain lets everyone decrypt what one dealing gave to the participant's
// seat, and nothing else.
func (p *Participant) Complain(s *Session, seat int, d *Dealing) []byte {
	shared := curve.MulSecret1(p.secret, d.ephemeral)
	return append(curve.Encode1(shared), s.complaint(seat, p.public, d, shared).Prove(p.secret)...)
}

// Upheld reports whether a complaint shows that the dealing gave the seat a bad share.
func (s *Session) Upheld(seat int, d *Dealing, complaint []byte) bool {
	if len(complaint) != ComplaintBytes {
		return false
	}
	key, err := s.key(seat)
	if err != nil {
		return false
	}
	shared, err := curve.Decode1(complaint[:curve.G1Bytes])
	if err != nil || !s.complaint(seat, key, d, shared).Verify(complaint[curve.G1Bytes:]) {
		return false
	}
	shares, err := s.decrypt(d, seat, shared)
	return err != nil || !d.Commitments.Match(s.first[seat], shares)
}

func (s *Session) complaint(seat int, key curve.G1, d *Dealing, shared curve.G1) curve.Statement {
	return curve.Statement{
		Tag: "dkg/complaint", Context: [][]byte{s.digest, d.digest, curve.Uint64(seat)},
		In1: []curve.Multiple[curve.G1]{{Base: curve.Gen1, Point: key}, {Base: d.ephemeral, Point: shared}},
	}
}
