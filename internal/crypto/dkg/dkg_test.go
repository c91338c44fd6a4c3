package dkg

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

// setup returns a session of 3 of 5 shares, in which seat 2 has no shares and seat 3 no key.
func setup(name string) (*Session, []*Participant) {
	var participants []*Participant
	var seats []Seat
	for i, shares := range []int{2, 1, 0, 1, 1} {
		participants = append(participants, NewParticipant(curve.Hash("seed", curve.Uint64(i))))
		seats = append(seats, Seat{Key: participants[i].Key(), Shares: shares})
	}
	seats[3].Key = nil
	return NewSession([]byte(name), 3, seats), participants
}

func deal(t testing.TB, s *Session, p *Participant, dealer int, alter func(int, []byte)) *Dealing {
	raw, err := p.DealAltered(s, dealer, alter)
	require.NoError(t, err)
	d, err := s.ParseDealing(dealer, raw)
	require.NoError(t, err)
	return d
}

func honestly(int, []byte) {}

func TestSharesInterpolateToBothKeys(t *testing.T) {
	s, ps := setup("a")
	dealings := []*Dealing{deal(t, s, ps[0], 0, honestly), deal(t, s, ps[2], 2, honestly)}
	sum := NoCommitments(3)
	for _, d := range dealings {
		sum.Add(d.Commitments)
	}
	shares := make([]Share, 6)
	for _, seat := range []int{0, 1, 2, 4} {
		for _, receipt := range ps[seat].Receive(s, seat, dealings) {
			require.Nil(t, receipt.Complaint)
			for i, share := range receipt.Shares {
				shares[s.FirstShare(seat)+i].Add(share)
			}
		}
	}
	secretOf := func(numbers ...int) (secret Share) {
		for i, weight := range curve.Lagrange(numbers) {
			term := shares[numbers[i]]
			secret.Add(Share{*term.Sealing.Mul(&term.Sealing, &weight), *term.Beacon.Mul(&term.Beacon, &weight)})
		}
		return secret
	}
	secret := secretOf(1, 3, 5)
	require.Equal(t, sum.Sealing[0], curve.Mul1(secret.Sealing, curve.Gen1))
	require.Equal(t, sum.Beacon[0], curve.Mul2(secret.Beacon, curve.Gen2))
	require.NotEqual(t, secret.Sealing, secret.Beacon)
	require.Equal(t, secret, secretOf(1, 2, 3))
	require.NotEqual(t, secret, secretOf(1, 2))
}

func TestEveryKindOfBadShareIsUpheld(t *testing.T) {
	s, ps := setup("a")
	good := deal(t, s, ps[4], 4, honestly)
	for name, spoil := range map[string]func([]byte){
		"sealing":      func(b []byte) { b[31] ^= 1 },
		"second share": func(b []byte) { b[127] ^= 1 },
		"out of range": func(b []byte) { b[0] = 0xff },
	} {
		bad := deal(t, s, ps[1], 1, func(seat int, shares []byte) {
			if seat == 0 {
				spoil(shares)
			}
		})
		receipts := ps[0].Receive(s, 0, []*Dealing{good, bad})
		require.Nil(t, receipts[0].Complaint, name)
		require.Nil(t, receipts[1].Shares, name)
		require.True(t, s.Upheld(0, bad, receipts[1].Complaint), name)
		require.False(t, s.Upheld(0, good, receipts[1].Complaint), name)
		require.False(t, s.Upheld(4, bad, receipts[1].Complaint), name)
		require.False(t, s.Upheld(4, bad, ps[4].Complain(s, 4, bad)), name)
	}
}

func TestErrorsThatCancelAreFound(t *testing.T) {
	s, ps := setup("a")
	offBy := func(delta int64) func(int, []byte) {
		return func(_ int, encoded []byte) {
			shares, err := DecodeShares(encoded)
			require.NoError(t, err)
			shares[0].Add(Share{Sealing: *new(curve.Scalar).SetInt64(delta)})
			copy(encoded, EncodeShares(shares))
		}
	}
	for _, receipt := range ps[0].Receive(s, 0, []*Dealing{deal(t, s, ps[1], 1, offBy(1)), deal(t, s, ps[4], 4, offBy(-1))}) {
		require.NotNil(t, receipt.Complaint)
	}
}

func TestAWrongPointDoesNotConvictAnHonestDealer(t *testing.T) {
	s, ps := setup("a")
	d := deal(t, s, ps[0], 0, honestly)
	forged := append(curve.Encode1(curve.Gen1), s.complaint(1, ps[1].public, d, curve.Gen1).Prove(ps[1].secret)...)
	require.False(t, s.Upheld(1, d, forged))
	require.False(t, s.Upheld(2, d, ps[2].Complain(s, 2, d)))
	require.False(t, s.Upheld(3, d, ps[3].Complain(s, 3, d)))
}

func TestADealingIsBoundToItsDealerAttemptAndDegree(t *testing.T) {
	s, ps := setup("a")
	raw, err := ps[0].Deal(s, 0)
	require.NoError(t, err)
	_, err = s.ParseDealing(1, raw)
	require.ErrorContains(t, err, "proof")
	another, _ := setup("b")
	_, err = another.ParseDealing(0, raw)
	require.ErrorContains(t, err, "proof")

	higher := NewSession([]byte("a"), 4, s.seats)
	higher.digest = s.digest
	raw, err = ps[0].Deal(higher, 0)
	require.NoError(t, err)
	_, err = s.ParseDealing(0, raw)
	require.ErrorContains(t, err, "bytes")
}

// A dealer that borrows another's point, and makes the other two proofs properly.
func TestABorrowedPointIsRefused(t *testing.T) {
	s, ps := setup("a")
	victim := deal(t, s, ps[0], 0, honestly)
	one := *new(curve.Scalar).SetOne()
	for name, borrow := range map[string]func(d *Dealing){
		"nothing":   func(*Dealing) {},
		"ephemeral": func(d *Dealing) { d.ephemeral = victim.ephemeral },
		"sealing":   func(d *Dealing) { d.Commitments.Sealing[0] = victim.Commitments.Sealing[0] },
		"beacon":    func(d *Dealing) { d.Commitments.Beacon[0] = victim.Commitments.Beacon[0] },
	} {
		d := &Dealing{Commitments: NoCommitments(3), ephemeral: curve.Gen1}
		d.Commitments.Sealing[0], d.Commitments.Beacon[0] = curve.Gen1, curve.Gen2
		borrow(d)
		raw := slices.Concat(d.Commitments.appendPoints(nil), curve.Encode1(d.ephemeral), victim.encrypted)
		d.digest = s.dealingDigest(1, raw)
		for _, statement := range d.statements() {
			raw = append(raw, statement.Prove(one)...)
		}
		_, err := s.ParseDealing(1, raw)
		require.Equal(t, name == "nothing", err == nil, name)
	}
}

func FuzzDecoders(f *testing.F) {
	s, ps := setup("a")
	raw, err := ps[0].Deal(s, 0)
	require.NoError(f, err)
	d, announcement := deal(f, s, ps[0], 0, honestly), ps[0].Announce([]byte("a"))
	for _, seed := range [][]byte{raw, announcement, ps[1].Complain(s, 1, d), d.Commitments.Encode(), make([]byte, ShareBytes)} {
		f.Add(seed)
		f.Add(seed[:len(seed)-1])
		for i := 0; i < len(seed); i += 29 {
			altered := slices.Clone(seed)
			altered[i] ^= 0x20
			f.Add(altered)
		}
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		_, err := s.ParseDealing(0, b)
		require.Equal(t, slices.Equal(b, raw), err == nil)
		_, err = CheckAnnouncement([]byte("a"), b)
		require.Equal(t, slices.Equal(b, announcement), err == nil)
		require.False(t, s.Upheld(1, d, b))
		if c, err := DecodeCommitments(b, 3); err == nil {
			require.Equal(t, b, c.Encode())
		}
		if shares, err := DecodeShares(b); err == nil {
			require.True(t, slices.Equal(b, EncodeShares(shares)))
		}
	})
}
