package keys

import (
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// GraceBlocks is how long a replaced key still accepts ciphertexts, for the
// carriers that were on their way.
const GraceBlocks = 100

// Lose gives up keys for want of which a batch has stayed shut for too
// long. Nothing opens under them again, and the next Advance starts a new key if
// the live one was among them.
func (s *Store) Lose(ctx sdk.Context, ids []uint64) error {
	for _, id := range ids {
		key, err := s.Key(ctx, id)
		if err == nil && Held(key) {
			err = s.setStatus(ctx, key, types.KeyStatus_KEY_STATUS_LOST)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// install makes a new key live, and starts the old one's grace.
func (s *Store) install(ctx sdk.Context, key types.Key, committee types.KeyCommittee) error {
	id, replaces, err := s.Live(ctx)
	if err != nil {
		return err
	}
	if replaces {
		old, err := s.keys.Get(ctx, id)
		if err != nil {
			return err
		}
		if err := s.setStatus(ctx, old, types.KeyStatus_KEY_STATUS_GRACE); err != nil {
			return err
		}
	}
	if err := s.committees.Set(ctx, key.Id, committee); err != nil {
		return err
	}
	return s.setStatus(ctx, key, types.KeyStatus_KEY_STATUS_LIVE)
}

// age ends the grace of replaced keys, and erases those that no batch names.
func (s *Store) age(ctx sdk.Context, inUse []uint64) error {
	keys, err := s.heldKeys(ctx)
	if err != nil {
		return err
	}
	for _, key := range keys {
		blocks := ctx.BlockHeight() - key.SinceHeight
		switch {
		case key.Status == types.KeyStatus_KEY_STATUS_GRACE && blocks >= GraceBlocks:
			err = s.setStatus(ctx, key, types.KeyStatus_KEY_STATUS_DRAINING)
		// A batch of the block that retired the key may name it and not be in inUse yet.
		case key.Status == types.KeyStatus_KEY_STATUS_DRAINING && blocks != 0 && !slices.Contains(inUse, key.Id):
			err = s.setStatus(ctx, key, types.KeyStatus_KEY_STATUS_ERASED)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Store) heldKeys(ctx sdk.Context) ([]types.Key, error) {
	index, err := s.Index(ctx)
	if err != nil {
		return nil, err
	}
	keys := make([]types.Key, len(index.HeldIds))
	for i, id := range index.HeldIds {
		if keys[i], err = s.keys.Get(ctx, id); err != nil {
			return nil, err
		}
	}
	return keys, nil
}

func (s *Store) setStatus(ctx sdk.Context, key types.Key, status types.KeyStatus) error {
	key.Status, key.SinceHeight = status, ctx.BlockHeight()
	if err := s.putKey(ctx, key); err != nil {
		return err
	}
	return ctx.EventManager().EmitTypedEvent(&types.EventKeyStatus{KeyId: key.Id, Status: status})
}

// putKey stores a key, and keeps the index and the committees in step with it.
func (s *Store) putKey(ctx sdk.Context, key types.Key) error {
	index, err := s.Index(ctx)
	if err != nil {
		return err
	}
	if key.Status == types.KeyStatus_KEY_STATUS_LIVE {
		index.LiveId = key.Id
	} else if index.LiveId == key.Id {
		index.LiveId = 0
	}
	index.HeldIds = slices.DeleteFunc(index.HeldIds, func(id uint64) bool { return id == key.Id })
	if Held(key) {
		index.HeldIds = append(index.HeldIds, key.Id)
		slices.Sort(index.HeldIds)
	} else if err := s.committees.Remove(ctx, key.Id); err != nil {
		return err
	}
	if err := s.index.Set(ctx, index); err != nil {
		return err
	}
	return s.keys.Set(ctx, key.Id, key)
}
