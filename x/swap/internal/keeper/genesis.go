package keeper

import (
	"context"
	"errors"
	"fmt"
	"math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"

	"github.com/fairorder/fairchain/x/swap/types"
)

// ValidateGenesis checks all that needs no other module's state.
func ValidateGenesis(g types.GenesisState) error {
	if len(g.Pools) > MaxPools || g.LastPoolId > math.MaxInt64 {
		return fmt.Errorf("there may be %d pools, and last_pool_id must be under 2^63", MaxPools)
	}
	var last uint64
	for _, pool := range g.Pools {
		if pool.Id <= last || pool.Id > g.LastPoolId {
			return fmt.Errorf("pool %d: ids must rise from 1, up to last_pool_id", pool.Id)
		}
		if err := checkPair(pool.Reserves); err != nil {
			return fmt.Errorf("the reserves of pool %d: %w", pool.Id, err)
		}
		if pool.Shares.Denom != shareDenom(pool.Id) || !pool.Shares.IsValid() || pool.Shares.IsZero() {
			return fmt.Errorf("pool %d: its shares must be over 0 of %s", pool.Id, shareDenom(pool.Id))
		}
		last = pool.Id
	}
	return nil
}

// InitGenesis refuses pools that the bank's state does not back.
func (k *Keeper) InitGenesis(ctx context.Context, g types.GenesisState) error {
	if err := ValidateGenesis(g); err != nil {
		return err
	}
	address := authtypes.NewModuleAddress(types.ModuleName)
	held := sdk.NewMapCoins(k.bank.GetAllBalances(ctx, address))
	for _, pool := range g.Pools {
		if supply := k.bank.GetSupply(ctx, pool.Shares.Denom); !supply.Equal(pool.Shares) {
			return fmt.Errorf("pool %d has %s, and the bank's balances add up to %s", pool.Id, pool.Shares, supply)
		}
		for _, reserve := range pool.Reserves {
			left, ok := held[reserve.Denom]
			if !ok || left.LT(reserve.Amount) {
				return fmt.Errorf("pool %d: give %s the sum of the pools' %s in the bank's balances", pool.Id, address, reserve.Denom)
			}
			held[reserve.Denom] = left.Sub(reserve.Amount)
		}
		if err := k.save(ctx, pool); err != nil {
			return err
		}
	}
	return errors.Join(k.lastID.Set(ctx, g.LastPoolId), k.count.Set(ctx, uint64(len(g.Pools))))
}

// ExportGenesis gives what InitGenesis takes.
func (k *Keeper) ExportGenesis(ctx context.Context) (g types.GenesisState, err error) {
	if g.LastPoolId, err = k.lastID.Peek(ctx); err != nil {
		return g, err
	}
	err = k.pools.Walk(ctx, nil, func(_ uint64, pool types.Pool) (bool, error) {
		g.Pools = append(g.Pools, pool)
		return false, nil
	})
	return g, err
}
