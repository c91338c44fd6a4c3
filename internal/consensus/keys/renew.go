package keys

import (
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/crypto/rounding"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// A key is made with two points of slack on both bounds, and replaced once less
// than half a point is left.
const (
	makeMargin  rounding.Margin = 20
	renewMargin rounding.Margin = 5
)

// repairBlocks is how old a key that meets both bounds must be before it is
// replaced, for a holder that has left or says it lacks its shares. One validator
// can do either at will, so this bounds the work that it can cause.
func repairBlocks(validators int) int64 { return 10 + 2*int64(validators) }

// renew starts an attempt if a new key is needed and none is under way.
func (s *Store) renew(ctx sdk.Context, msgs []Message) error {
	bonded, err := s.bonded(ctx)
	if err != nil {
		return err
	}
	reason, err := s.review(ctx, bonded, msgs)
	if err != nil || reason == "" {
		return err
	}
	if busy, err := s.Attempting(ctx); err != nil || busy {
		return err
	}
	return s.start(ctx, bonded, reason)
}

// review returns why a new key is needed, or nothing. It also retires a live
// key that can open nothing more, so that users stop sealing to it.
func (s *Store) review(ctx sdk.Context, bonded Members, msgs []Message) (reason string, err error) {
	id, ok, err := s.Live(ctx)
	if err != nil || !ok {
		return "there is no key", err
	}
	key, err := s.keys.Get(ctx, id)
	if err != nil {
		return "", err
	}
	committee, err := s.committees.Get(ctx, id)
	if err != nil {
		return "", err
	}
	lacking, err := s.noteLacking(ctx, committee, msgs)
	if err != nil {
		return "", err
	}
	holds, stillBonded := drift(key, committee.Members, bonded)
	switch {
	case stillBonded < key.Threshold:
		return "too few of the key's holders are still validators", s.setStatus(ctx, key, types.KeyStatus_KEY_STATUS_DRAINING)
	case !holds:
		return "the stake has drifted", nil
	case ctx.BlockHeight()-key.SinceHeight < repairBlocks(len(committee.Members)):
		return "", nil
	case lacking:
		return "a validator lacks its shares", nil
	case stillBonded < key.TotalShares:
		return "a holder is no longer a validator", nil
	}
	return "", nil
}

// drift reports whether a key meets both bounds under today's stake, and how
// many of its shares are with today's validators. A holder that has left counts
// with no power, and a newcomer with no shares.
func drift(key types.Key, holders, bonded Members) (holds bool, stillBonded uint32) {
	left := make(map[string]uint32, len(holders))
	for _, m := range holders {
		left[m.Validator] = m.Shares
	}
	allocation, powers := rounding.Allocation{Threshold: int(key.Threshold)}, bonded.powers()
	for _, m := range bonded {
		stillBonded += left[m.Validator]
		allocation.Shares = append(allocation.Shares, int(left[m.Validator]))
	}
	allocation.Shares, powers = append(allocation.Shares, int(key.TotalShares-stillBonded)), append(powers, 0)
	return allocation.Holds(powers, renewMargin), stillBonded
}

// noteLacking records the holders that say they lack their shares, and reports
// whether any did in this block.
func (s *Store) noteLacking(ctx sdk.Context, committee types.KeyCommittee, msgs []Message) (lacking bool, err error) {
	changed := false
	for _, msg := range msgs {
		if m, ok := decodeMessage(msg.Payload); !ok || m.kind != KindLacking || m.id != committee.KeyId {
			continue
		}
		i, err := s.find(ctx, committee.Members, msg.Validator)
		if err != nil {
			return false, err
		}
		if i >= 0 && committee.Members[i].Shares > 0 {
			lacking, changed = true, changed || committee.Members[i].Confirmed
			committee.Members[i].Confirmed = false
		}
	}
	if changed {
		err = s.committees.Set(ctx, committee.KeyId, committee)
	}
	return lacking, err
}

// start begins an attempt among the present validators.
func (s *Store) start(ctx sdk.Context, bonded Members, reason string) error {
	allocation, err := rounding.Round(bonded.powers(), makeMargin)
	if err != nil {
		// No chain runs on such powers for long, and it is not for us to halt it.
		ctx.Logger().Error("cannot make a threshold key", "err", err)
		return nil
	}
	for i := range bonded {
		bonded[i].Shares = uint32(allocation.Shares[i])
	}
	index, err := s.Index(ctx)
	if err != nil {
		return err
	}
	index.LastId++
	if err := s.index.Set(ctx, index); err != nil {
		return err
	}
	return s.newAttempt(types.KeyAttempt{
		Id: index.LastId, Reason: reason, StartHeight: ctx.BlockHeight(),
		Threshold: uint32(allocation.Threshold), Members: bonded,
	}).enter(ctx, types.KeyPhase_KEY_PHASE_ANNOUNCE)
}
