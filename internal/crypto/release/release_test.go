package release

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/dkg"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
)

// A fixture is a key from a single dealer, and a batch sealed to it.
type fixture struct {
	key         Key
	target      sealing.Target
	public      *PublicShares
	chunkSize   int
	shares      []dkg.Share
	plaintexts  [][]byte
	ciphertexts []sealing.Ciphertext
}

func newFixture(t testing.TB, threshold, total, size int) *fixture {
	p := dkg.NewParticipant(make([]byte, dkg.SeedBytes))
	session := dkg.NewSession(nil, threshold, []dkg.Seat{{Key: p.Key(), Shares: total}})
	raw, err := p.Deal(session, 0)
	require.NoError(t, err)
	dealing, err := session.ParseDealing(0, raw)
	require.NoError(t, err)
	f := &fixture{public: NewPublicShares(dealing.Commitments), shares: p.Receive(session, 0, []*dkg.Dealing{dealing})[0].Shares}
	f.key = Key{Sealing: dealing.Commitments.Sealing[0], Beacon: dealing.Commitments.Beacon[0], Threshold: threshold}
	f.target = sealing.Target{Key: f.key.Sealing}
	random := rand.NewChaCha8([32]byte{})
	for i := range size {
		plaintext := make([]byte, 256)
		_, _ = random.Read(plaintext)
		raw, err := sealing.Scheme(1+i%2).Seal(random, f.target, plaintext)
		require.NoError(t, err)
		f.add(t, raw, plaintext)
	}
	return f
}

func (f *fixture) add(t testing.TB, raw, plaintext []byte) {
	c, err := sealing.Parse(raw)
	require.NoError(t, err)
	f.ciphertexts, f.plaintexts = append(f.ciphertexts, c), append(f.plaintexts, plaintext)
}

func (f *fixture) request() *Request { return NewRequest(f.key, 7, true, f.ciphertexts, f.chunkSize) }

func (f *fixture) offer(first, count int) Offer {
	return Offer{First: first, Rows: f.request().Release(f.shares[first-1:][:count])}
}

func (f *fixture) opens(t *testing.T, offers ...Offer) bool {
	proof, ok := f.request().Collect(f.public).Combine(offers)
	if ok {
		opened, rest, err := f.request().Check(proof)
		require.NoError(t, err)
		require.Empty(t, rest)
		require.Equal(t, f.plaintexts, opened.Plaintexts)
	}
	return ok
}

func TestBadOffersAreIgnored(t *testing.T) {
	f := newFixture(t, 3, 5, sealing.ChunkSize+1)
	first, two, last := f.offer(1, 1), f.offer(2, 2), f.offer(5, 1)
	require.False(t, f.opens(t, two, two), "a repeat counts once")

	shifted := func(deltas ...int64) Offer {
		points, _ := decodeRow(first.Rows)
		var rows []byte
		for i, delta := range deltas {
			rows = append(rows, curve.Encode1(curve.Add1(points[i], curve.Mul1(*new(curve.Scalar).SetInt64(delta), curve.Gen1)))...)
		}
		return Offer{First: 1, Rows: rows}
	}
	require.True(t, f.opens(t, shifted(0, 0, 0), two))
	bad := []Offer{
		shifted(0, 1, 0), shifted(0, 0, 1), shifted(1, -1, 0), shifted(0, 0),
		{First: 1, Rows: make([]byte, len(first.Rows))},
		{First: 0, Rows: first.Rows},
		{First: 5, Rows: first.Rows},
	}
	for i, offer := range bad {
		require.False(t, f.opens(t, offer, two), i)
		require.False(t, f.request().Collect(f.public).Add(offer), i)
	}
	require.True(t, f.opens(t, slices.Concat(bad, []Offer{two, last})...))
}

func TestCase50_SharesAddUpAndBadOnesDisplaceNothing(t *testing.T) {
	f := newFixture(t, 4, 5, 3)
	c, two := f.request().Collect(f.public), f.offer(1, 2)
	swapped := Offer{First: 1, Rows: slices.Concat(f.offer(2, 1).Rows, f.offer(1, 1).Rows)}
	require.False(t, c.Add(swapped), "the rows of one offer are weighed apart")
	_, ok := c.Combine([]Offer{two})
	require.False(t, ok)
	require.False(t, c.Wants(two))
	require.False(t, c.Add(swapped))
	require.True(t, c.Add(f.offer(3, 1)))
	proof, ok := c.Combine([]Offer{swapped, {First: 4, Rows: f.offer(5, 1).Rows}, f.offer(5, 1)})
	require.True(t, ok)
	require.False(t, c.Wants(f.offer(4, 1)), "a threshold is enough")
	opened, _, err := f.request().Check(proof)
	require.NoError(t, err)
	require.Equal(t, f.plaintexts, opened.Plaintexts)
}

func TestSharesThatAreTheIdentityCount(t *testing.T) {
	f := newFixture(t, 2, 3, 0)
	k := curve.HashToScalar("k")
	for _, secret := range []curve.Scalar{k, *new(curve.Scalar).Neg(&k)} {
		f.add(t, sealing.Scheme2.SealRaw(f.target, secret, sealing.Pad(secret, []byte("x"))), []byte("x"))
	}
	require.Equal(t, curve.Encode1(curve.G1{}), f.offer(1, 1).Rows[:curve.G1Bytes])
	require.True(t, f.opens(t, f.offer(1, 2)))
	require.True(t, f.opens(t, Offer{First: 1, Rows: f.offer(3, 1).Rows}, f.offer(2, 2)))
}
