package state

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math/big"
	"slices"

	"cosmossdk.io/collections"
	sdkmath "cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Bank is what deposits need of x/bank.
type Bank interface {
	SendCoins(ctx context.Context, from, to sdk.AccAddress, amount sdk.Coins) error
	GetBalance(ctx context.Context, address sdk.AccAddress, denom string) sdk.Coin
	IsSendEnabledCoins(ctx context.Context, coins ...sdk.Coin) error
}

// ModuleAddress holds the coins of all deposits, and the fees of the queued batches.
func ModuleAddress() sdk.AccAddress { return authtypes.NewModuleAddress(types.ModuleName) }

// Deposits is what light carriers pay from.
//
// A carrier must not change what an earlier batch does, since the proposer that
// adds it may have read that batch. So nothing that a transaction can observe
// depends on a balance here until the batches that charged it have run.
type Deposits struct {
	// Bank is nil in an application that has no deposits.
	Bank     Bank
	accounts Accounts

	ByID   collections.Map[uint64, types.Deposit]
	lastID collections.Sequence
	// refunds has the ids by the height at which each is due, and used the light
	// carriers by their expiry. Their values are not empty, which proofs cannot show.
	refunds collections.Map[collections.Pair[int64, uint64], bool]
	used    collections.Map[collections.Pair[int64, []byte], bool]
}

func newDeposits(cdc codec.BinaryCodec, sb *collections.SchemaBuilder, accounts Accounts) *Deposits {
	prefix := collections.NewPrefix[int]
	return &Deposits{
		accounts: accounts,
		ByID:     collections.NewMap(sb, prefix(0x10), "deposits", collections.Uint64Key, codec.CollValue[types.Deposit](cdc)),
		lastID:   collections.NewSequence(sb, prefix(0x11), "last_deposit"),
		refunds:  collections.NewMap(sb, prefix(0x12), "refunds", collections.PairKeyCodec(collections.Int64Key, collections.Uint64Key), collections.BoolValue),
		used:     collections.NewMap(sb, prefix(0x13), "used_carriers", collections.PairKeyCodec(collections.Int64Key, collections.BytesKey), collections.BoolValue),
	}
}

func usedKey(tx txinfo.Tx) collections.Pair[int64, []byte] {
	return collections.Join(int64(tx.TimeoutHeight), tx.Light.ID)
}

// Used reports whether a block has taken a light carrier of this ciphertext.
func (d *Deposits) Used(ctx context.Context, tx txinfo.Tx) (bool, error) {
	return d.used.Has(ctx, usedKey(tx))
}

// Get returns a deposit.
func (d *Deposits) Get(ctx context.Context, id uint64) (types.Deposit, error) {
	deposit, err := d.ByID.Get(ctx, id)
	if errors.Is(err, collections.ErrNotFound) {
		err = types.ErrNoDeposit.Wrapf("%d was never opened, or has been refunded", id)
	}
	return deposit, err
}

// NextID numbers deposits from one.
func (d *Deposits) NextID(ctx context.Context) (uint64, error) {
	last, err := d.lastID.Next(ctx)
	return last + 1, err
}

// Set stores a deposit, and has it refunded after its last height.
func (d *Deposits) Set(ctx context.Context, deposit types.Deposit) error {
	if deposit.LastHeight > 0 {
		if err := d.refunds.Set(ctx, collections.Join(deposit.LastHeight+1, deposit.Id), true); err != nil {
			return err
		}
	}
	return d.ByID.Set(ctx, deposit.Id, deposit)
}

// End brings a deposit's last height forward.
func (d *Deposits) End(ctx context.Context, deposit types.Deposit, lastHeight int64) error {
	err := d.refunds.Remove(ctx, collections.Join(deposit.LastHeight+1, deposit.Id))
	deposit.LastHeight = lastHeight
	return errors.Join(err, d.Set(ctx, deposit))
}

// Charge takes the fees of light carriers that CheckLight has passed, and returns their sum.
func (d *Deposits) Charge(ctx context.Context, carriers []txinfo.Tx) (fees sdk.Coins, err error) {
	costs := map[uint64]*big.Int{}
	for _, tx := range carriers {
		if err := d.used.Set(ctx, usedKey(tx), true); err != nil {
			return nil, err
		}
		costs[tx.Light.Deposit] = new(big.Int).Add(cmp.Or(costs[tx.Light.Deposit], new(big.Int)), tx.Light.Fee)
	}
	for _, id := range slices.Sorted(maps.Keys(costs)) {
		deposit, err := d.Get(ctx, id)
		if err != nil {
			return nil, err
		}
		cost := sdk.NewCoin(deposit.Balance.Denom, sdkmath.NewIntFromBigInt(costs[id]))
		if fees, deposit.Balance = fees.Add(cost), deposit.Balance.Sub(cost); deposit.SpendLimit != nil {
			deposit.SpendLimit = new(deposit.SpendLimit.Sub(cost))
		}
		if err := d.ByID.Set(ctx, id, deposit); err != nil {
			return nil, err
		}
	}
	return fees, nil
}

// PayFees hands over those of an opened batch. If the bank refuses, they stay
// with the module: that is no reason to halt.
func (d *Deposits) PayFees(ctx sdk.Context, fees sdk.Coins) {
	if !fees.IsZero() {
		d.send(ctx, "pay the fees of light carriers", authtypes.NewModuleAddress(authtypes.FeeCollectorName), fees)
	}
}

func (d *Deposits) send(ctx sdk.Context, what string, to sdk.AccAddress, amount sdk.Coins) bool {
	return try(ctx, what, func(ctx sdk.Context) error { return d.Bank.SendCoins(ctx, ModuleAddress(), to, amount) })
}
