package keys

import (
	sdk "github.com/cosmos/cosmos-sdk/types"
)

// Advance moves the keys on by one block. Call it once in every PreBlock that
// has an envelope.
//
// wanted says whether shuffle or blind is on. msgs holds at most one message
// from each validator. inUse lists the keys that queued batches name, as
// Lock.KeyIDs gives them: any other replaced key is erased after its grace.
func (s *Store) Advance(ctx sdk.Context, wanted bool, msgs []Message, inUse []uint64) error {
	state, err := s.getAttempt(ctx)
	if err != nil {
		return err
	}
	switch {
	case state.Id != 0 && wanted:
		err = s.newAttempt(state).step(ctx, msgs)
	case state.Id != 0:
		err = s.newAttempt(state).fail(ctx, "shuffle and blind are both off")
	}
	if err != nil {
		return err
	}
	if wanted {
		if err := s.renew(ctx, msgs); err != nil {
			return err
		}
	}
	return s.age(ctx, inUse)
}
