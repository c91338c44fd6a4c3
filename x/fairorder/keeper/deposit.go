package keeper

import (
	"cmp"
	"context"
	"errors"
	"strings"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// depositGas is flat. Metered, it would vary with the length of a balance, and a
// carrier could then make a message run out of gas.
const depositGas = 40_000

func (s msgServer) OpenDeposit(goCtx context.Context, msg *types.MsgOpenDeposit) (*types.MsgOpenDepositResponse, error) {
	ctx, err := s.beginDeposit(goCtx)
	if err = cmp.Or(err, msg.ValidateBasic()); err != nil {
		return nil, err
	}
	deposit := types.Deposit{Owner: msg.Owner, SpendingKey: msg.SpendingKey, Balance: msg.Amount, SpendLimit: msg.SpendLimit}
	if msg.LifeBlocks > 0 {
		deposit.LastHeight = ctx.BlockHeight() + int64(msg.LifeBlocks)
	}
	if deposit.Id, err = s.store().Deposits.NextID(ctx); err != nil {
		return nil, err
	}
	return &types.MsgOpenDepositResponse{Id: deposit.Id}, s.payIn(ctx, msg.Owner, msg.Amount, deposit, "opened")
}

func (s msgServer) FundDeposit(goCtx context.Context, msg *types.MsgFundDeposit) (*types.MsgFundDepositResponse, error) {
	ctx, deposit, err := s.liveDeposit(goCtx, msg.Id)
	if err = cmp.Or(err, msg.ValidateBasic()); err != nil {
		return nil, err
	}
	if msg.Amount.Denom != deposit.Balance.Denom {
		return nil, types.ErrDeposit.Wrapf("deposit %d holds %s, not %s", msg.Id, deposit.Balance.Denom, msg.Amount.Denom)
	}
	deposit.Balance = deposit.Balance.Add(msg.Amount)
	return &types.MsgFundDepositResponse{}, s.payIn(ctx, msg.Sender, msg.Amount, deposit, "funded")
}

// CloseDeposit leaves every carrier that has been stamped its whole life.
func (s msgServer) CloseDeposit(goCtx context.Context, msg *types.MsgCloseDeposit) (*types.MsgCloseDepositResponse, error) {
	ctx, deposit, err := s.liveDeposit(goCtx, msg.Id)
	if err != nil {
		return nil, err
	}
	if !strings.EqualFold(msg.Owner, deposit.Owner) { // Bech32 may be all in capitals
		return nil, sdkerrors.ErrUnauthorized.Wrapf("deposit %d belongs to %s", msg.Id, deposit.Owner)
	}
	last := ctx.BlockHeight() + types.CarrierLifeBlocks
	last, deposit.Closing = min(last, cmp.Or(deposit.LastHeight, last)), true
	return &types.MsgCloseDepositResponse{LastHeight: last}, errors.Join(
		s.store().Deposits.End(ctx, deposit, last),
		ctx.EventManager().EmitTypedEvent(&types.EventDeposit{Id: deposit.Id, Owner: deposit.Owner, Change: "closed"}),
	)
}

func (s msgServer) beginDeposit(goCtx context.Context) (sdk.Context, error) {
	ctx := sdk.UnwrapSDKContext(goCtx)
	ctx.GasMeter().ConsumeGas(depositGas, "deposit")
	rules, err := s.store().Rules(ctx)
	if err == nil && (!rules.LightCarriers || s.store().Deposits.Bank == nil) {
		err = types.ErrDeposit.Wrap("this chain has no deposits; seal with an ordinary carrier")
	}
	return ctx.WithGasMeter(storetypes.NewInfiniteGasMeter()), err
}

func (s msgServer) liveDeposit(goCtx context.Context, id uint64) (ctx sdk.Context, deposit types.Deposit, err error) {
	if ctx, err = s.beginDeposit(goCtx); err != nil {
		return ctx, deposit, err
	}
	deposit, err = s.store().Deposits.Get(ctx, id)
	if err == nil && (deposit.Closing || deposit.LastHeight > 0 && ctx.BlockHeight() > deposit.LastHeight) {
		err = types.ErrDeposit.Wrapf("deposit %d ends at height %d, and is then refunded; open another", id, deposit.LastHeight)
	}
	return ctx, deposit, err
}

func (s msgServer) payIn(ctx sdk.Context, sender string, amount sdk.Coin, deposit types.Deposit, change string) error {
	deposits := s.store().Deposits
	from, err := s.store().Accounts.AddressCodec().StringToBytes(sender)
	if err = cmp.Or(err, deposits.Bank.IsSendEnabledCoins(ctx, amount)); err != nil {
		return err
	}
	if err := deposits.Bank.SendCoins(ctx, from, state.ModuleAddress(), sdk.NewCoins(amount)); err != nil {
		return err
	}
	return errors.Join(
		deposits.Set(ctx, deposit),
		ctx.EventManager().EmitTypedEvent(&types.EventDeposit{Id: deposit.Id, Owner: deposit.Owner, Change: change, Amount: amount.String()}),
	)
}
