package app

import (
	"errors"
	"fmt"
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
)

// rewind clears the heights that the standard modules keep in their state,
// which would all lie in the future of a chain that starts again.
func (app *App) rewind(ctx sdk.Context, keepValidators []string) error {
	if len(keepValidators) > 0 {
		if err := app.jailAllBut(ctx, keepValidators); err != nil {
			return err
		}
	}
	stake := app.StakingKeeper.ExportGenesis(ctx)
	if len(stake.PendingConsensusKeyRotations) > 0 { // SDK 0.55+
		return errors.New("a validator is rotating its key: export a later height")
	}
	return errors.Join(app.rewindRewards(ctx, stake.Delegations), app.rewindStake(ctx, stake), app.rewindSigning(ctx))
}

func (app *App) jailAllBut(ctx sdk.Context, keep []string) error {
	validators, err := app.StakingKeeper.GetAllValidators(ctx)
	if err != nil {
		return err
	}
	for _, operator := range keep {
		if !slices.ContainsFunc(validators, func(v stakingtypes.Validator) bool { return v.OperatorAddress == operator }) {
			return fmt.Errorf("no validator has the operator address %q", operator)
		}
	}
	for _, v := range validators {
		if v.Jailed || slices.Contains(keep, v.OperatorAddress) {
			continue
		}
		addr, err := v.GetConsAddr()
		if err != nil {
			return err
		}
		if err := app.StakingKeeper.Jail(ctx, addr); err != nil {
			return err
		}
	}
	_, err = app.StakingKeeper.ApplyAndReturnValidatorSetUpdates(ctx)
	return err
}

// rewindRewards pays out every delegation. Past slashes, which are filed by
// height, then bear on no reward and can go.
func (app *App) rewindRewards(ctx sdk.Context, delegations []stakingtypes.Delegation) error {
	k := app.DistributionKeeper
	for _, d := range delegations {
		delegator := sdk.MustAccAddressFromBech32(d.DelegatorAddress)
		validator, err := sdk.ValAddressFromBech32(d.ValidatorAddress)
		if err != nil {
			return err
		}
		if _, err := k.WithdrawDelegationRewards(ctx, delegator, validator); err != nil {
			return fmt.Errorf("pay the rewards of %s: %w", d.DelegatorAddress, err)
		}
		start, err := k.GetDelegatorStartingInfo(ctx, validator, delegator)
		if err != nil {
			return err
		}
		start.Height = 0
		if err := k.SetDelegatorStartingInfo(ctx, validator, delegator, start); err != nil {
			return err
		}
	}
	k.DeleteAllValidatorSlashEvents(ctx)
	return nil
}

func (app *App) rewindStake(ctx sdk.Context, stake *stakingtypes.GenesisState) (err error) {
	k := app.StakingKeeper
	for _, v := range stake.Validators {
		v.UnbondingHeight = 0
		err = errors.Join(err, k.SetValidator(ctx, v))
	}
	for _, u := range stake.UnbondingDelegations {
		for i := range u.Entries {
			u.Entries[i].CreationHeight = 0
		}
		err = errors.Join(err, k.SetUnbondingDelegation(ctx, u))
	}
	for _, r := range stake.Redelegations {
		for i := range r.Entries {
			r.Entries[i].CreationHeight = 0
		}
		err = errors.Join(err, k.SetRedelegation(ctx, r))
	}
	return err
}

func (app *App) rewindSigning(ctx sdk.Context) (err error) {
	infos := map[string]slashingtypes.ValidatorSigningInfo{}
	err = app.SlashingKeeper.IterateValidatorSigningInfos(ctx, func(addr sdk.ConsAddress, info slashingtypes.ValidatorSigningInfo) bool {
		infos[string(addr)] = info
		return false
	})
	for addr, info := range infos {
		info.StartHeight = 0
		err = errors.Join(err, app.SlashingKeeper.SetValidatorSigningInfo(ctx, sdk.ConsAddress(addr), info))
	}
	return err
}
