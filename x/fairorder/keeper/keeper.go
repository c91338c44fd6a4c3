// Package keeper keeps the module's state, and serves its messages and queries.
// The ordering itself is installed by package abci.
package keeper

import (
	"cmp"
	"context"
	"fmt"

	corestore "cosmossdk.io/core/store"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/private"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

type (
	// AccountKeeper is what the module needs of x/auth's keeper.
	AccountKeeper = state.Accounts
	// StakingKeeper is what the module needs of x/staking's keeper.
	StakingKeeper = state.Staking
)

// These are no aliases, because depinject refuses a type from an internal package.
type (
	// BankKeeper is what deposits need of x/bank's keeper.
	BankKeeper interface{ state.Bank }
	// SlashingKeeper is what jailing needs of x/slashing's keeper.
	SlashingKeeper interface{ state.Jailer }
)

// Keeper is the module's keeper.
type Keeper struct {
	internals
	authority string
}

type internals = private.Field[*state.Store]

func (k *Keeper) store() *state.Store { return *private.Of(k) }

// NewKeeper builds the keeper. The authority, usually x/gov's address, may change
// the parameters. It panics on a wiring mistake.
func NewKeeper(cdc codec.BinaryCodec, service corestore.KVStoreService, accounts AccountKeeper, staking StakingKeeper, authority string) *Keeper {
	if cdc == nil || service == nil || accounts == nil || staking == nil {
		panic("fairorder: NewKeeper needs a codec, a store service, and the account and staking keepers; build those first")
	}
	if _, err := accounts.AddressCodec().StringToBytes(authority); err != nil {
		panic(fmt.Sprintf("fairorder: the authority %q is no address (%v); pass the address of x/gov", authority, err))
	}
	store, err := state.New(cdc, service, accounts, staking)
	if err != nil {
		panic(fmt.Sprintf("fairorder: %v", err))
	}
	return &Keeper{internals: private.New(store), authority: authority}
}

// SetBankKeeper lets the module hold deposits, without which there are no light
// carriers. Like the two below it is optional, every node must call it alike, and
// on a live chain it takes an upgrade.
func (k *Keeper) SetBankKeeper(bank BankKeeper) { k.store().Deposits.Bank = bank }

// SetSlashingKeeper lets the policy jail validators that miss their duties.
func (k *Keeper) SetSlashingKeeper(slashing SlashingKeeper) { k.store().Jailer = slashing }

// OnMissedDuties sets a hook for a validator's newly confirmed misses. It also gets
// their total in the window. If it fails, its changes are undone and the block goes on.
func (k *Keeper) OnMissedDuties(hook func(ctx sdk.Context, missed, total types.Misses) error) {
	k.store().OnMiss = hook
}

// Params returns the parameters.
func (k *Keeper) Params(ctx context.Context) (types.Params, error) { return k.store().Params(ctx) }

// SetParams checks and stores parameters, which apply from the next block. An
// upgrade handler may call it.
func (k *Keeper) SetParams(ctx sdk.Context, params types.Params) error {
	if err := k.CheckParams(ctx, params); err != nil {
		return err
	}
	from := ctx.BlockHeight() + 1
	if err := k.store().SetParams(ctx, params, from); err != nil {
		return err
	}
	return ctx.EventManager().EmitTypedEvent(&types.EventParamsChanged{Params: params, FromHeight: from})
}

// Policy returns the policy.
func (k *Keeper) Policy(ctx sdk.Context) (types.Policy, error) { return k.store().Policy(ctx) }

// SetPolicy checks and stores a policy, which applies from the next block. An
// upgrade handler may call it, after its migrations.
func (k *Keeper) SetPolicy(ctx sdk.Context, policy types.Policy) error {
	rules, err := k.store().Rules(ctx)
	if err != nil {
		return err
	}
	if !rules.Policy {
		return types.ErrInvalidPolicy.Wrap("the chain still runs version 1 of the rules, which has none; upgrade it first")
	}
	return k.store().SetPolicy(ctx, policy)
}

// CheckParams refuses parameters that are invalid, or for which the chain's
// blocks are too small.
func (k *Keeper) CheckParams(ctx sdk.Context, params types.Params) error {
	if err := params.Validate(); err != nil || params.Off() {
		return err
	}
	validators, err := k.store().Validators(ctx)
	return cmp.Or(err, state.CheckParams(params, ctx.ConsensusParams(), validators))
}
