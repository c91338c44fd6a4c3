// Package dkg is Joint-Feldman key generation with publicly judged complaints.
// One attempt deals two independent secrets: one committed in G1, for sealing,
// and one committed in G2, for the beacon.
//
// It has no notion of rounds, stake or transport. It promises that every
// observer reaches the same verdict on a dealing or a complaint, that no
// complaint against an honest dealer is upheld, and that a recipient of a bad
// share can always make one that is.
package dkg

import (
	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// A Seat is one participant's place in an attempt. Seats hold consecutive
// shares, numbered from 1.
type Seat struct {
	// Key is the announced encryption key. A seat without one takes no part,
	// and its shares are dealt to nobody.
	Key    []byte
	Shares int
}

// A Session is a frozen attempt. Everything in it is bound to its digest.
type Session struct {
	threshold int
	seats     []Seat
	first     []int // the number of each seat's first share
	offset    []int // how many encrypted shares precede each seat's, and at the end their total
	digest    []byte
}

// NewSession freezes an attempt. The name must be unique to it.
func NewSession(name []byte, threshold int, seats []Seat) *Session {
	s := &Session{threshold: threshold, seats: seats, first: []int{1}, offset: []int{0}}
	parts := [][]byte{name, curve.Uint64(threshold)}
	for i, seat := range seats {
		parts = append(parts, seat.Key, curve.Uint64(seat.Shares))
		s.first = append(s.first, s.first[i]+seat.Shares)
		s.offset = append(s.offset, s.offset[i]+s.dealt(i))
	}
	s.digest = curve.Hash("dkg/session", parts...)
	return s
}

// Digest identifies the session.
func (s *Session) Digest() []byte { return s.digest }

// FirstShare returns the number of a seat's first share.
func (s *Session) FirstShare(seat int) int { return s.first[seat] }

// dealt returns how many shares a dealing carries for a seat.
func (s *Session) dealt(seat int) int {
	if len(s.seats[seat].Key) == 0 {
		return 0
	}
	return s.seats[seat].Shares
}

func (s *Session) key(seat int) (curve.G1, error) { return curve.DecodeKey1(s.seats[seat].Key) }

// possession states knowledge of the secret behind a point of G1.
func possession(tag string, point curve.G1, context ...[]byte) curve.Statement {
	return curve.Statement{Tag: tag, Context: context, In1: []curve.Multiple[curve.G1]{{Base: curve.Gen1, Point: point}}}
}
