// Package auction is a batch auction: all the orders of one batch trade at one
// price, so a place within the batch is worth next to nothing. It needs only
// RunningTx and OnBatchEnd of the fairorder keeper.
package auction

import (
	"context"
	"errors"
	"fmt"

	"cosmossdk.io/collections"
	sdkmath "cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	bankkeeper "github.com/cosmos/cosmos-sdk/x/bank/keeper"

	fairkeeper "github.com/fairorder/fairchain/x/fairorder/keeper"
)

// The coin that is traded, and the one that it is priced in.
const (
	LotDenom   = "lot"
	MoneyDenom = "stake"
)

// maxOrders bounds the work at the end of a batch, for which nobody pays gas.
const maxOrders = 1000

var escrow = authtypes.NewModuleAddress("auction")

type auction struct {
	fair   *fairkeeper.Keeper
	bank   bankkeeper.Keeper
	count  collections.Sequence
	orders collections.Map[uint64, MsgOrder]
}

// Order takes the most that the order could cost, and keeps it until the batch ends.
func (a auction) Order(ctx context.Context, msg *MsgOrder) (*MsgOrderResponse, error) {
	placed, ok := a.fair.RunningTx(ctx)
	if !ok || placed.Batch == 0 {
		return nil, errors.New("an order must run in a batch, so it cannot skip evidence or come from a proposal")
	}
	trader, err := sdk.AccAddressFromBech32(msg.Trader)
	if err != nil || msg.Lots == 0 || msg.Limit == 0 {
		return nil, errors.New("an order needs a trader, lots and a limit")
	}
	number, err := a.count.Next(ctx)
	if err != nil || number == maxOrders {
		return nil, errors.Join(err, fmt.Errorf("this batch has %d orders; try the next", maxOrders))
	}
	if err := a.bank.SendCoins(ctx, trader, escrow, owed(*msg, 0, 0)); err != nil {
		return nil, err
	}
	return &MsgOrderResponse{Batch: placed.Batch}, a.orders.Set(ctx, number, *msg)
}

// settle trades the batch's orders, and refunds the rest.
func (a auction) settle(ctx sdk.Context, batch int64) error {
	var orders []MsgOrder
	err := a.orders.Walk(ctx, nil, func(_ uint64, order MsgOrder) (bool, error) {
		orders = append(orders, order)
		return false, nil
	})
	if err != nil || len(orders) == 0 {
		return err
	}
	price, fills := clearing(orders)
	for i, order := range orders {
		if err := a.bank.SendCoins(ctx, escrow, sdk.MustAccAddressFromBech32(order.Trader), owed(order, fills[i], price)); err != nil {
			return err
		}
	}
	ctx.EventManager().EmitEvent(sdk.NewEvent("auction", sdk.NewAttribute("batch", fmt.Sprint(batch)), sdk.NewAttribute("price", fmt.Sprint(price))))
	return errors.Join(a.orders.Clear(ctx, nil), a.count.Set(ctx, 0))
}

// owed is what a trader has in escrow after a fill. No product of two 32-bit numbers overflows.
func owed(order MsgOrder, filled, price uint64) sdk.Coins {
	lots, money := uint64(order.Lots)-filled, filled*price
	if order.Buy {
		lots, money = filled, uint64(order.Lots)*uint64(order.Limit)-money
	}
	return sdk.NewCoins(sdk.NewCoin(LotDenom, sdkmath.NewIntFromUint64(lots)), sdk.NewCoin(MoneyDenom, sdkmath.NewIntFromUint64(money)))
}
