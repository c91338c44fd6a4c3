package keys

import (
	"errors"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/crypto/dkg"
	"github.com/fairorder/fairchain/internal/crypto/release"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Opened is what a lock kept shut.
type Opened struct {
	// Shuffled is false if no beacon was asked for or its key was lost.
	// Otherwise Signature is the beacon and Seed its randomness.
	Shuffled  bool
	Signature []byte
	Seed      [32]byte
	// Plaintexts has an entry for each ciphertext, nil where it does not decrypt.
	Plaintexts [][]byte
	// Lost marks the ciphertexts whose key was lost. They were never read.
	Lost []bool
}

// Combine turns validators' shares into the proof that Open reads, or reports
// that too few of them are good. A lock that needs nothing has an empty proof.
func (s *Store) Combine(ctx sdk.Context, lock Lock, shares []Message) (proof []byte, ok bool, err error) {
	portions, err := s.Portions(ctx, lock)
	if err != nil {
		return nil, false, err
	}
	offers := gatherOffers(lock, portions, shares)
	for i, p := range portions {
		if Held(p.Key) && offered(offers[i]) < int(p.Key.Threshold)*p.Request.RowBytes() {
			return nil, false, nil
		}
	}
	for i, p := range portions {
		if !Held(p.Key) {
			continue
		}
		_, commitments, err := s.Committee(ctx, p.Key)
		if err != nil {
			return nil, false, err
		}
		part, ok := p.Request.Combine(offers[i], commitments)
		if !ok {
			return nil, false, nil
		}
		proof = append(proof, part...)
	}
	return proof, true, nil
}

func offered(offers []release.Offer) (bytes int) {
	for _, offer := range offers {
		bytes += len(offer.Rows)
	}
	return bytes
}

// Committee returns the holders of a held key, and its public commitments.
func (s *Store) Committee(ctx sdk.Context, key types.Key) (Members, dkg.Commitments, error) {
	committee, err := s.committees.Get(ctx, key.Id)
	if err != nil {
		return nil, dkg.Commitments{}, err
	}
	commitments, err := s.cache.decodeCommitments(committee.Commitments, int(key.Threshold))
	return committee.Members, commitments, err
}

// Open checks a proof and returns what it reveals. A lock has exactly one valid
// proof: that of each key still held, in rising order.
func (s *Store) Open(ctx sdk.Context, lock Lock, proof []byte) (Opened, error) {
	portions, err := s.Portions(ctx, lock)
	if err != nil {
		return Opened{}, err
	}
	opened := Opened{Plaintexts: make([][]byte, len(lock.Ciphertexts)), Lost: make([]bool, len(lock.Ciphertexts))}
	for _, p := range portions {
		if !Held(p.Key) {
			for _, place := range p.places {
				opened.Lost[place] = true
			}
			continue
		}
		var part release.Opened
		if part, proof, err = p.Request.Check(proof); err != nil {
			return Opened{}, fmt.Errorf("opening under key %d: %w", p.Key.Id, err)
		}
		for i, place := range p.places {
			opened.Plaintexts[place] = part.Plaintexts[i]
		}
		if p.beacon {
			opened.Shuffled, opened.Signature, opened.Seed = true, part.Signature, part.Randomness
		}
	}
	if len(proof) > 0 {
		return Opened{}, errors.New("the opening has bytes left over")
	}
	return opened, nil
}
