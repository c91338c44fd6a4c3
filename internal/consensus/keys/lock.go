package keys

import (
	"fmt"
	"maps"
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/release"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// A Lock is what keeps a queued batch shut.
type Lock struct {
	// KeyID is the key that signs the beacon.
	KeyID uint64
	// Round is the height that sealed the batch.
	Round  uint64
	Beacon bool
	// Ciphertexts have passed Admit. Each names its own key.
	Ciphertexts [][]byte
	// ChunkSize is zero for a batch sealed under version 1's rules.
	ChunkSize uint32
}

// KeyIDs returns the keys that the lock needs, in rising order.
func (l Lock) KeyIDs() []uint64 { return slices.Sorted(maps.Keys(l.split())) }

// Digest tells a lock's shares from those of other locks.
func (l Lock) Digest() []byte {
	asked := []byte{0}
	if l.Beacon {
		asked[0] = 1
	}
	if l.ChunkSize != 0 {
		asked = append(asked, curve.Uint64(uint64(l.ChunkSize))...)
	}
	return curve.Hash("lock", append([][]byte{curve.Uint64(l.KeyID), curve.Uint64(l.Round), asked}, l.Ciphertexts...)...)
}

// A Portion is the part of a lock that one key opens.
type Portion struct {
	beacon      bool
	ciphertexts []sealing.Ciphertext
	places      []int // of those ciphertexts in the lock

	Key     types.Key
	Request *release.Request // nil for a key that never existed
}

func (l Lock) split() map[uint64]Portion {
	portions := map[uint64]Portion{}
	if l.Beacon {
		portions[l.KeyID] = Portion{beacon: true}
	}
	for place, raw := range l.Ciphertexts {
		if c, err := sealing.Parse(raw); err == nil {
			p := portions[c.KeyID]
			p.ciphertexts, p.places = append(p.ciphertexts, c), append(p.places, place)
			portions[c.KeyID] = p
		}
	}
	return portions
}

// Portions splits a lock by key, in rising order, with point reads alone.
func (s *Store) Portions(ctx sdk.Context, lock Lock) ([]Portion, error) {
	byKey := lock.split()
	portions := make([]Portion, 0, len(byKey))
	for _, id := range slices.Sorted(maps.Keys(byKey)) {
		p := byKey[id]
		var err error
		if p.Key, err = s.Key(ctx, id); err != nil {
			return nil, err
		}
		if p.Key.Id != 0 {
			public, err := s.cache.key(p.Key)
			if err != nil {
				return nil, err
			}
			for i, c := range p.ciphertexts {
				p.ciphertexts[i] = s.cache.ciphertexts.Recall(public.Sealing, c)
			}
			p.Request = release.NewRequest(public, lock.Round, p.beacon, p.ciphertexts, int(lock.ChunkSize))
		}
		portions = append(portions, p)
	}
	return portions, nil
}

// DecodeKey reads a key's public points.
func DecodeKey(key types.Key) (public release.Key, err error) {
	if public.Sealing, err = curve.DecodeKey1(key.SealingKey); err != nil {
		return public, fmt.Errorf("the sealing key of key %d: %w", key.Id, err)
	}
	if public.Beacon, err = curve.DecodeKey2(key.BeaconKey); err != nil {
		return public, fmt.Errorf("the beacon key of key %d: %w", key.Id, err)
	}
	public.Threshold = int(key.Threshold)
	return public, nil
}
