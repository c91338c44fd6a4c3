// Package release opens what one key holds shut in one batch: the round's
// beacon, the ciphertexts, or both. Holders release shares, a proposer combines
// them into a proof, and everyone else checks the proof.
//
// A request has exactly one valid proof. A threshold of good shares yields it,
// whatever bad ones come with them.
package release

import (
	"fmt"
	"slices"

	"github.com/fairorder/fairchain/internal/crypto/beacon"
	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/dkg"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
)

// A Key is the public part of a threshold key.
type Key struct {
	Sealing   curve.G1
	Beacon    curve.G2
	Threshold int
}

// A Request is what is to be opened. It is safe for concurrent use.
type Request struct {
	key   Key
	round uint64
	signs bool
	batch *sealing.Batch
}

// NewRequest asks for admitted ciphertexts to be opened and, if withBeacon is
// set, for the round to be signed. A chunk size of zero means version 1's rules.
func NewRequest(key Key, round uint64, withBeacon bool, ciphertexts []sealing.Ciphertext, chunkSize int) *Request {
	return &Request{key: key, round: round, signs: withBeacon, batch: sealing.NewSizedBatch(key.Sealing, ciphertexts, chunkSize)}
}

// RowBytes returns the size of what one share releases: a point for each chunk,
// then one for the beacon.
func (r *Request) RowBytes() int {
	if r.signs {
		return (r.batch.Chunks() + 1) * curve.G1Bytes
	}
	return r.batch.Chunks() * curve.G1Bytes
}

// Release returns a row for each share. Rows are public: call it only for a
// batch that is final.
func (r *Request) Release(shares []dkg.Share) []byte {
	bases := r.batch.Bases()
	if r.signs {
		bases = append(bases, beacon.Base(r.round))
	}
	times := make([]func(curve.Scalar) curve.G1, len(bases))
	curve.Parallel(len(times), func(i int) { times[i] = curve.SecretMultiplier1(bases[i]) })
	points := make([][]byte, len(shares)*len(bases))
	curve.Parallel(len(points), func(i int) {
		share, column := shares[i/len(bases)], i%len(bases)
		secret := share.Sealing
		if column == r.batch.Chunks() {
			secret = share.Beacon
		}
		points[i] = curve.Encode1(times[column](secret))
	})
	return slices.Concat(points...)
}

// Opened is the outcome of a request.
type Opened struct {
	Signature  []byte
	Randomness [32]byte
	// Plaintexts has nil for each ciphertext that holds garbage.
	Plaintexts [][]byte
}

// Check reads the request's proof from the front of b, and returns what follows
// it. A proof is the beacon's signature, if one was asked for, then the batch's.
func (r *Request) Check(b []byte) (opened Opened, rest []byte, err error) {
	if r.signs {
		opened.Signature = slices.Clone(b[:min(len(b), curve.G1Bytes)])
		if opened.Randomness, err = beacon.Verify(curve.Encode2(r.key.Beacon), r.round, opened.Signature); err != nil {
			return Opened{}, nil, fmt.Errorf("round %d: %w", r.round, err)
		}
		b = b[curve.G1Bytes:]
	}
	if opened.Plaintexts, rest, err = r.batch.Check(b); err != nil {
		return Opened{}, nil, err
	}
	return opened, rest, nil
}
