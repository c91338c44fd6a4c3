package keeper

import (
	"errors"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// ValidateGenesis checks the module's genesis, keys included.
func ValidateGenesis(g types.GenesisState) error {
	if err := g.Validate(); err != nil {
		return err
	}
	if len(g.Batches) > state.MaxBatches {
		return types.ErrInvalidGenesis.Wrapf("the queue has %d batches, and the limit is %d", len(g.Batches), state.MaxBatches)
	}
	return keys.ValidateGenesis(g.Keys)
}

// InitGenesis loads the module's state, at a chain's start or in an upgrade.
func (k *Keeper) InitGenesis(ctx sdk.Context, g types.GenesisState) error {
	if err := ValidateGenesis(g); err != nil {
		return err
	}
	if err := k.CheckParams(ctx, g.Params); err != nil {
		return err
	}
	if err := k.initVersion2(ctx, g); err != nil {
		return err
	}
	// An upgrade runs inside a block, which is ordered already. InitChain is
	// given the first height, or zero for height one.
	from := max(ctx.BlockHeight(), 1)
	if len(ctx.HeaderHash()) > 0 {
		from++
	}
	return errors.Join(
		k.store().SetParams(ctx, g.Params, from),
		k.store().SaveQueue(ctx, state.Queue{}, state.Queue{Queue: g.Queue, Shut: g.Batches}),
		k.store().Keys.InitGenesis(ctx, g.Keys),
	)
}

func (k *Keeper) initVersion2(ctx sdk.Context, g types.GenesisState) error {
	if k.store().Version1 {
		return nil
	}
	if err := k.store().Migrate(ctx); err != nil {
		return err
	}
	if g.Policy != nil {
		if err := k.SetPolicy(ctx, *g.Policy); err != nil {
			return err
		}
	}
	for _, deposit := range g.Deposits {
		if _, err := k.store().Accounts.AddressCodec().StringToBytes(deposit.Owner); err != nil {
			return types.ErrInvalidGenesis.Wrapf("the owner of deposit %d: %v", deposit.Id, err)
		}
	}
	return k.store().Deposits.InitGenesis(ctx, g)
}

// ExportGenesis writes the parameters, the policy, the deposits, the queue and the keys' public parts.
// The roster is left out: no report on it can reach the next chain.
func (k *Keeper) ExportGenesis(ctx sdk.Context) (*types.GenesisState, error) {
	params, paramsErr := k.store().Params(ctx)
	queue, queueErr := k.store().Queue(ctx)
	public, keysErr := k.store().Keys.ExportGenesis(ctx)
	policy, policyErr := k.store().Policy(ctx)
	g := &types.GenesisState{Version: types.GenesisVersion, Params: params, Queue: queue.Queue, Batches: queue.Shut, Keys: public}
	if policy.Size() > 0 {
		g.Policy = &policy
	}
	return g, errors.Join(paramsErr, queueErr, keysErr, policyErr, k.store().Deposits.ExportGenesis(ctx, g))
}
