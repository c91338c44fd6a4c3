package dkg

import (
	"errors"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// SeedBytes is the size of a participant's seed.
const SeedBytes = 32

// A Participant holds one validator's secrets for one attempt. All of them
// follow from its seed, so one that restarts says the same things again.
type Participant struct {
	seed   []byte
	secret curve.Scalar
	public curve.G1
}

// NewParticipant derives a participant from SeedBytes of randomness.
func NewParticipant(seed []byte) *Participant {
	secret := curve.HashToScalar("dkg/encryption-key", seed)
	return &Participant{seed: seed, secret: secret, public: curve.MulSecret1(secret, curve.Gen1)}
}

// Key returns the encryption key.
func (p *Participant) Key() []byte { return curve.Encode1(p.public) }

// Announce returns the encryption key with a proof of possession, for the named attempt.
func (p *Participant) Announce(name []byte) []byte {
	return append(p.Key(), possession("dkg/announce", p.public, name).Prove(p.secret)...)
}

// CheckAnnouncement returns the key that an announcement proves possession of.
func CheckAnnouncement(name, announcement []byte) ([]byte, error) {
	if len(announcement) != curve.G1Bytes+curve.ProofBytes {
		return nil, errors.New("an announcement has the wrong size")
	}
	encoded, proof := announcement[:curve.G1Bytes], announcement[curve.G1Bytes:]
	key, err := curve.DecodeKey1(encoded)
	if err != nil {
		return nil, err
	}
	if !possession("dkg/announce", key, name).Verify(proof) {
		return nil, errors.New("an announcement's proof is wrong")
	}
	return encoded, nil
}

// Sign signs a message for this session with the encryption key.
func (p *Participant) Sign(s *Session, message []byte) []byte {
	return possession("dkg/message", p.public, s.digest, message).Prove(p.secret)
}

// Signed reports whether the holder of a seat's key signed the message.
func (s *Session) Signed(seat int, message, signature []byte) bool {
	key, err := s.key(seat)
	return err == nil && possession("dkg/message", key, s.digest, message).Verify(signature)
}
