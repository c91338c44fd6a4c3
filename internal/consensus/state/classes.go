package state

import (
	"bytes"
	"context"
	"errors"
	"slices"

	abci "github.com/cometbft/cometbft/abci/types"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/classes"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Classes returns those in force, and takes no gas.
func (s *Store) Classes(ctx sdk.Context) (classes.Table, error) {
	rules, err := s.Rules(ctx)
	if err != nil || !rules.Classes {
		return classes.Table{}, err
	}
	policy, err := s.Policy(ctx)
	return classes.New(policy), err
}

// CheckPolicy refuses a policy that is invalid, or that asks for what this application lacks.
func (s *Store) CheckPolicy(policy types.Policy) error {
	if err := policy.Validate(); err != nil {
		return err
	}
	if policy.LightCarriersOnly && s.Deposits.Bank == nil {
		return types.ErrInvalidPolicy.Wrap("light_carriers_only would leave no way to seal, since this application has no deposits")
	}
	if policy.JailMissedPercent > 0 && s.Jailer == nil {
		return types.ErrInvalidPolicy.Wrap("jail_missed_percent needs an application that calls SetSlashingKeeper")
	}
	defaults := types.Policy{}.ClassesInForce()
	for _, class := range policy.Classes {
		var err error
		if s.Routes != nil && !s.Routes(class.TypeUrl) && !slices.Contains(defaults, class) {
			err = errors.New("this chain has no such message; check the spelling")
		} else if class.Selector != "" && !s.Selects {
			err = errors.New("a selector needs an application that sets abci.Config.Selector")
		}
		if err != nil {
			return types.ErrInvalidPolicy.Wrapf("the class of %q: %v", class.TypeUrl, err)
		}
	}
	return nil
}

// Stall returns who says that ordering is stalled.
func (s *Store) Stall(ctx context.Context) (types.Stall, error) { return orZero(ctx, s.stall) }

// SetStall replaces that.
func (s *Store) SetStall(ctx context.Context, stall types.Stall) error {
	return setOrRemove(ctx, s.stall, stall, len(stall.ClaimedBy) > 0)
}

// IncludeHonest reports whether the validators at these addresses hold over a third of the power.
func IncludeHonest(addresses [][]byte, votes []abci.VoteInfo) bool {
	var power, total int64
	for _, vote := range votes {
		total += vote.Validator.Power
		if slices.ContainsFunc(addresses, func(a []byte) bool { return bytes.Equal(a, vote.Validator.Address) }) {
			power += vote.Validator.Power
		}
	}
	return 3*power > total
}
