package keys

import (
	"errors"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"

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

// Committee returns the holders of a held key, and its public shares.
func (s *Store) Committee(ctx sdk.Context, key types.Key) (Members, *release.PublicShares, error) {
	committee, err := s.committees.Get(ctx, key.Id)
	if err != nil {
		return nil, nil, err
	}
	public, err := s.cache.publicShares(committee.Commitments, int(key.Threshold))
	return committee.Members, public, err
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
