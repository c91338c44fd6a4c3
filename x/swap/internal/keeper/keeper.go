// Package keeper holds the pools, and moves their coins. The module's account
// always has the sum of their reserves, and each pool's shares are its supply.
package keeper

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"cosmossdk.io/collections"
	"cosmossdk.io/core/address"
	"cosmossdk.io/core/store"
	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	bankkeeper "github.com/cosmos/cosmos-sdk/x/bank/keeper"

	"github.com/fairorder/fairchain/x/swap/internal/curve"
	"github.com/fairorder/fairchain/x/swap/types"
)

// MaxPools bounds the state. Shares are the bank's, and cost the module none.
const MaxPools = 10_000

const sharePrefix = types.ModuleName + "/"

// Keeper is the module's state, and serves its messages and queries.
type Keeper struct {
	addresses address.Codec
	bank      bankkeeper.Keeper

	pools collections.Map[uint64, types.Pool]
	// Both read as zero in an empty store.
	lastID, count collections.Sequence
}

// New builds a keeper.
func New(cdc codec.BinaryCodec, service store.KVStoreService, addresses address.Codec, bank bankkeeper.Keeper) *Keeper {
	schema := collections.NewSchemaBuilder(service)
	return &Keeper{
		addresses: addresses, bank: bank,
		pools:  collections.NewMap(schema, collections.NewPrefix(1), "pools", collections.Uint64Key, codec.CollValue[types.Pool](cdc)),
		lastID: collections.NewSequence(schema, collections.NewPrefix(2), "last_id"),
		count:  collections.NewSequence(schema, collections.NewPrefix(3), "count"),
	}
}

func (k *Keeper) pool(ctx context.Context, id uint64) (types.Pool, error) {
	pool, err := k.pools.Get(ctx, id)
	if errors.Is(err, collections.ErrNotFound) {
		err = types.ErrNoPool.Wrapf("%d is not among those of `query swap pools`", id)
	}
	return pool, err
}

// poolOf finds the pool whose shares these are.
func (k *Keeper) poolOf(ctx context.Context, shares sdk.Coin) (types.Pool, error) {
	id, _ := strconv.ParseUint(strings.TrimPrefix(shares.Denom, sharePrefix), 10, 64)
	if shares.Denom != shareDenom(id) || !shares.IsValid() {
		return types.Pool{}, types.ErrRefused.Wrapf("%s are no pool's shares: write them as in 1000%s", shares, shareDenom(1))
	}
	return k.pool(ctx, id)
}

// add gives a new pool its id. It passes over one whose shares a genesis handed out.
func (k *Keeper) add(ctx context.Context) (id uint64, err error) {
	count, err := k.count.Next(ctx)
	if err == nil && count >= MaxPools {
		err = types.ErrRefused.Wrapf("there are %d pools already: deposit in one of them", count)
	}
	for err == nil && (id == 0 || k.bank.HasSupply(ctx, shareDenom(id))) {
		id, err = k.lastID.Next(ctx)
		id++
	}
	return id, err
}

// save removes a pool that has no shares left.
func (k *Keeper) save(ctx context.Context, pool types.Pool) error {
	if pool.Shares.IsPositive() {
		return k.pools.Set(ctx, pool.Id, pool)
	}
	count, err := k.count.Peek(ctx)
	return errors.Join(err, k.count.Set(ctx, count-1), k.pools.Remove(ctx, pool.Id))
}

func shareDenom(id uint64) string { return fmt.Sprint(sharePrefix, id) }

// checkPair is passed by exactly two positive coins, in order.
func checkPair(coins sdk.Coins) error {
	if len(coins) != 2 || coins.IsAnyNil() || !coins.IsValid() {
		return types.ErrRefused.Wrap("name two different coins above zero, sorted, as in 1000ufair,1000utoken")
	}
	return nil
}

func pairOf(coins sdk.Coins) curve.Pair {
	return curve.Pair{coins[0].Amount.BigInt(), coins[1].Amount.BigInt()}
}

func curveOf(pool types.Pool) curve.Pool {
	return curve.Pool{Reserves: pairOf(pool.Reserves), Shares: pool.Shares.Amount.BigInt()}
}

func coin(denom string, amount *big.Int) sdk.Coin {
	return sdk.NewCoin(denom, math.NewIntFromBigInt(amount))
}

// coinsOf names amounts of a pool's coins, and leaves out a zero.
func coinsOf(pool types.Pool, amounts curve.Pair) sdk.Coins {
	return sdk.NewCoins(coin(pool.Reserves[0].Denom, amounts[0]), coin(pool.Reserves[1].Denom, amounts[1]))
}

func moved(pool types.Pool, to curve.Pool) types.Pool {
	return types.Pool{Id: pool.Id, Reserves: coinsOf(pool, to.Reserves), Shares: coin(pool.Shares.Denom, to.Shares)}
}
