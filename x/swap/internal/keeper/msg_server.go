package keeper

import (
	"context"
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/x/swap/internal/curve"
	"github.com/fairorder/fairchain/x/swap/types"
)

// CreatePool implements types.MsgServer.
func (k *Keeper) CreatePool(ctx context.Context, msg *types.MsgCreatePool) (*types.MsgCreatePoolResponse, error) {
	if err := checkPair(msg.Reserves); err != nil {
		return nil, err
	}
	opened, err := curve.New(pairOf(msg.Reserves))
	if err != nil {
		return nil, types.ErrRefused.Wrap(err.Error())
	}
	id, err := k.add(ctx)
	if err != nil {
		return nil, err
	}
	pool := types.Pool{Id: id, Reserves: msg.Reserves, Shares: coin(shareDenom(id), opened.Shares)}
	shares := sdk.NewCoins(pool.Shares)
	return &types.MsgCreatePoolResponse{PoolId: id, Shares: pool.Shares},
		k.settle(ctx, trade{action: "create", sender: msg.Sender, after: pool, paid: msg.Reserves, received: shares, minted: shares})
}

// Deposit implements types.MsgServer.
func (k *Keeper) Deposit(ctx context.Context, msg *types.MsgDeposit) (*types.MsgDepositResponse, error) {
	pool, err := k.poolOf(ctx, msg.MinShares)
	if err != nil {
		return nil, err
	}
	if checkPair(msg.MaxIn) != nil || !slices.Equal(msg.MaxIn.Denoms(), pool.Reserves.Denoms()) {
		return nil, types.ErrRefused.Wrapf("a deposit in pool %d takes both %s and %s", pool.Id, pool.Reserves[0].Denom, pool.Reserves[1].Denom)
	}
	after, paid, bought, err := curveOf(pool).Deposit(pairOf(msg.MaxIn))
	if err != nil {
		return nil, types.ErrRefused.Wrapf("%s: %v", msg.MaxIn, err)
	}
	res := &types.MsgDepositResponse{Shares: coin(pool.Shares.Denom, bought), Paid: coinsOf(pool, paid)}
	if res.Shares.IsLT(msg.MinShares) {
		return nil, short(res.Shares, msg.MinShares)
	}
	shares := sdk.NewCoins(res.Shares)
	return res, k.settle(ctx, trade{action: "deposit", sender: msg.Sender, after: moved(pool, after), paid: res.Paid, received: shares, minted: shares})
}

// Withdraw implements types.MsgServer.
func (k *Keeper) Withdraw(ctx context.Context, msg *types.MsgWithdraw) (*types.MsgWithdrawResponse, error) {
	pool, err := k.poolOf(ctx, msg.Shares)
	if err != nil {
		return nil, err
	}
	if msg.MinOut.IsAnyNil() || !msg.MinOut.IsValid() || !msg.MinOut.DenomsSubsetOf(pool.Reserves) {
		return nil, types.ErrRefused.Wrapf("a limit in pool %d names %s, %s or both", pool.Id, pool.Reserves[0].Denom, pool.Reserves[1].Denom)
	}
	after, out, err := curveOf(pool).Withdraw(msg.Shares.Amount.BigInt())
	if err != nil {
		return nil, types.ErrRefused.Wrapf("%s: %v", msg.Shares, err)
	}
	received, shares := coinsOf(pool, out), sdk.NewCoins(msg.Shares)
	if !received.IsAllGTE(msg.MinOut) {
		return nil, short(received, msg.MinOut)
	}
	return &types.MsgWithdrawResponse{Received: received},
		k.settle(ctx, trade{action: "withdraw", sender: msg.Sender, after: moved(pool, after), paid: shares, received: received, burned: shares})
}

// Swap implements types.MsgServer.
func (k *Keeper) Swap(ctx context.Context, msg *types.MsgSwap) (*types.MsgSwapResponse, error) {
	pool, err := k.pool(ctx, msg.PoolId)
	if err != nil {
		return nil, err
	}
	after, out, err := pool.Swap(msg.CoinIn)
	switch {
	case err != nil:
		return nil, err
	case !msg.MinOut.IsValid() || msg.MinOut.Denom != out.Denom:
		return nil, types.ErrRefused.Wrapf("this swap buys %s, so give its limit in that coin", out.Denom)
	case out.IsLT(msg.MinOut):
		return nil, short(out, msg.MinOut)
	}
	return &types.MsgSwapResponse{Received: out},
		k.settle(ctx, trade{action: "swap", sender: msg.Sender, after: after, paid: sdk.NewCoins(msg.CoinIn), received: sdk.NewCoins(out)})
}

func short(got, limit any) error {
	return types.ErrSlippage.Wrapf("it would get %s, and asks for %s", got, limit)
}

// trade is what a message does. Shares are among what the sender pays and receives.
type trade struct {
	action, sender string
	after          types.Pool
	paid, received sdk.Coins
	minted, burned sdk.Coins
}

func (k *Keeper) settle(ctx context.Context, t trade) error {
	sender, err := k.addresses.StringToBytes(t.sender)
	if err != nil {
		return sdkerrors.ErrInvalidAddress.Wrap(err.Error())
	}
	// A pool is no way round a coin that may not be sent, but its providers can leave.
	if t.burned.Empty() {
		if err := k.bank.IsSendEnabledCoins(ctx, t.after.Reserves...); err != nil {
			return err
		}
	}
	if err := k.bank.SendCoinsFromAccountToModule(ctx, sender, types.ModuleName, t.paid); err != nil {
		return err
	}
	if !t.minted.Empty() {
		err = k.bank.MintCoins(ctx, types.ModuleName, t.minted)
	} else if !t.burned.Empty() {
		err = k.bank.BurnCoins(ctx, types.ModuleName, t.burned)
	}
	if err != nil {
		return err
	}
	if err := k.bank.SendCoinsFromModuleToAccount(ctx, types.ModuleName, sender, t.received); err != nil {
		return err
	}
	if err := k.save(ctx, t.after); err != nil {
		return err
	}
	return sdk.UnwrapSDKContext(ctx).EventManager().EmitTypedEvent(&types.EventTrade{
		PoolId: t.after.Id, Sender: t.sender, Action: t.action, Paid: t.paid.String(), Received: t.received.String(),
	})
}
