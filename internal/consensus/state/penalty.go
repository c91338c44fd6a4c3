package state

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"slices"
	"strings"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"

	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Jailer is what jailing needs of x/slashing.
type Jailer interface {
	Jail(context.Context, sdk.ConsAddress) error
	JailUntil(context.Context, sdk.ConsAddress, time.Time) error
	DowntimeJailDuration(context.Context) (time.Duration, error)
}

// MissHook is told of a validator's newly confirmed misses, and of its total in the window.
type MissHook func(ctx sdk.Context, missed, total types.Misses) error

// RecordMisses takes the misses that a block shows. Dutiful are those of its last
// commit that did all that was asked of them.
func (s *Store) RecordMisses(ctx sdk.Context, proposer []byte, votes []abci.VoteInfo, misses []types.Misses, dutiful [][]byte) error {
	confirmed, err := s.Duties.Accuse(ctx, proposer, votes, misses)
	if err != nil || len(confirmed) == 0 {
		return err
	}
	var counted []types.Misses
	var validators []stakingtypes.Validator
	for _, m := range confirmed {
		address, _ := hex.DecodeString(m.Validator)
		if v, ok := s.Validator(ctx, address); ok {
			m.Validator = v.OperatorAddress
			counted, validators = append(counted, m), append(validators, v)
		}
	}
	policy, err := s.Policy(ctx)
	if err = errors.Join(err, s.Duties.Count(ctx, counted)); err != nil {
		return err
	}
	// One at a time, since the set takes two blocks to change.
	mayJail := s.Jailer != nil && policy.JailMissedPercent > 0
	for i, m := range counted {
		total, err := s.Duties.Total(ctx, m.Validator)
		if err != nil {
			return err
		}
		event := &types.EventDutiesMissed{Misses: m}
		if mayJail && 100*uint64(total.Blocks) > uint64(policy.JailMissedPercent)*uint64(policy.DutyWindow()) && s.canSpare(ctx, validators[i], votes, dutiful) {
			event.Jailed = try(ctx, "jail a validator", func(ctx sdk.Context) error { return s.jail(ctx, validators[i]) })
			mayJail = !event.Jailed
		}
		if s.OnMiss != nil {
			try(ctx, "run the hook for missed duties", func(ctx sdk.Context) error { return s.OnMiss(ctx, m, total) })
		}
		if err := ctx.EventManager().EmitTypedEvent(event); err != nil {
			return err
		}
	}
	return nil
}

// Validator finds one by a consensus address, which it may have rotated away from.
func (s *Store) Validator(ctx context.Context, address sdk.ConsAddress) (stakingtypes.Validator, bool) {
	v, err := s.Staking.GetValidatorByConsAddr(ctx, address)
	if err != nil {
		v, err = s.Staking.ValidatorByHistoricalConsAddr(ctx, address)
	}
	return v, err == nil
}

// DutiesOfBonded gives what each bonded validator has missed, by operator address.
func (s *Store) DutiesOfBonded(ctx context.Context) (all []types.ValidatorDuties, err error) {
	// Staking is released without this method, and x/staking's keeper has it.
	named, _ := s.Staking.(interface {
		GetValidator(context.Context, sdk.ValAddress) (stakingtypes.Validator, error)
	})
	walkErr := s.Staking.IterateLastValidatorPowers(ctx, func(address sdk.ValAddress, _ int64) bool {
		var operator string
		var m types.Misses
		var v stakingtypes.Validator
		if operator, err = s.Staking.ValidatorAddressCodec().BytesToString(address); err == nil {
			m, err = s.Duties.Total(ctx, operator)
		}
		if err == nil && named != nil {
			v, err = named.GetValidator(ctx, address)
		}
		all = append(all, types.ValidatorDuties{
			OperatorAddress: operator, Moniker: strings.ToValidUTF8(v.Description.Moniker, "\uFFFD"),
			MissedReports: m.Reports, MissedShares: m.Shares, BatchesLeftShut: m.Openings, MissedBlocks: m.Blocks,
		})
		return err != nil
	})
	return all, errors.Join(walkErr, err)
}

// canSpare reports whether the others that are doing their duty hold over two
// thirds of the power. Then blocks, ordering and opening all go on without it.
func (s *Store) canSpare(ctx sdk.Context, target stakingtypes.Validator, votes []abci.VoteInfo, dutiful [][]byte) bool {
	var total, others int64
	for _, vote := range votes {
		total += vote.Validator.Power
		v, ok := s.Validator(ctx, vote.Validator.Address)
		if ok && !v.Jailed && v.OperatorAddress != target.OperatorAddress && slices.ContainsFunc(dutiful, func(a []byte) bool { return bytes.Equal(a, vote.Validator.Address) }) {
			others += vote.Validator.Power
		}
	}
	return !target.Jailed && 3*others > 2*total
}

func (s *Store) jail(ctx sdk.Context, v stakingtypes.Validator) error {
	address, err := v.GetConsAddr()
	if err != nil {
		return err
	}
	duration, err := s.Jailer.DowntimeJailDuration(ctx)
	if err != nil {
		return err
	}
	return errors.Join(s.Jailer.Jail(ctx, address), s.Jailer.JailUntil(ctx, address, ctx.BlockTime().Add(duration)), s.Duties.Forgive(ctx, v.OperatorAddress))
}

// try runs another module's code. If that fails, its changes are undone and the block goes on.
func try(ctx sdk.Context, what string, do func(sdk.Context) error) (ok bool) {
	defer func() {
		if cause := recover(); cause != nil {
			ctx.Logger().Error("could not "+what, "cause", cause)
		}
	}()
	branch, keep := ctx.CacheContext()
	if err := do(branch); err != nil {
		ctx.Logger().Error("could not "+what, "cause", err)
		return false
	}
	keep()
	return true
}
