package mempool

import (
	"errors"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// freeSigners is for how many signers an account is read before any gas is
// counted. The SDK's default allows seven.
const freeSigners = 8

// precheck refuses what a block would drop, with the error that a stock chain
// gives for it. It reads no account.
func (v *checkState) precheck(tx txinfo.Tx) error {
	switch err := v.filter.CheckBasic(tx); {
	case err == nil:
		return nil
	case errors.Is(err, state.ErrTimedOut) && tx.TimeoutHeight > 0 && tx.TimeoutHeight <= uint64(v.height):
		return sdkerrors.ErrTxTimeoutHeight.Wrapf("block height: %d, timeout height: %d", v.height+1, tx.TimeoutHeight)
	case errors.Is(err, state.ErrTimedOut):
		return sdkerrors.ErrTxTimeout.Wrapf("block time: %s, timeout timestamp: %s", v.ctx.BlockTime(), tx.TimeoutTime)
	case errors.Is(err, txinfo.ErrUndecodable):
		return sdkerrors.ErrTxDecode.Wrap("this chain does not take light carriers before its upgrade")
	case errors.Is(err, state.ErrTooLarge):
		return sdkerrors.ErrTxTooLarge.Wrap(err.Error())
	case tx.Carrier:
		return types.ErrCarrier.Wrap(err.Error())
	default:
		return types.ErrRefused.Wrap(err.Error())
	}
}

// runAnte does what BaseApp's CheckTx does, with each signer's account at the
// given sequence. Peers can deliver a sender's transactions in any order, and only once.
func (m *Mempool) runAnte(ctx sdk.Context, tx txinfo.Tx, decoded sdk.Tx, sequence func(txinfo.Slot) uint64) (gas sdk.GasInfo, err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case storetypes.ErrorOutOfGas:
			err = sdkerrors.ErrOutOfGas.Wrapf("out of gas in location: %v", cause.Descriptor)
		default:
			err = sdkerrors.ErrPanic.Wrapf("%v", cause)
		}
	}()
	if len(decoded.GetMsgs()) == 0 {
		return gas, sdkerrors.ErrInvalidRequest.Wrap("must contain at least one message")
	}
	for _, msg := range decoded.GetMsgs() {
		if basic, ok := msg.(sdk.HasValidateBasic); ok && !ctx.IsReCheckTx() {
			if err := basic.ValidateBasic(); err != nil {
				return gas, err
			}
		}
		if m.app.MsgServiceRouter().Handler(msg) == nil {
			return gas, sdkerrors.ErrUnknownRequest.Wrapf("no message handler found for %T", msg)
		}
	}
	if err := m.setSequences(ctx, tx.Slots, tx.Gas, sequence); err != nil {
		return gas, err
	}
	after, err := m.config.Ante(ctx.WithTxBytes(tx.Body), decoded, false)
	if after.IsZero() {
		after = ctx
	}
	gas = sdk.GasInfo{GasWanted: after.GasMeter().Limit(), GasUsed: after.GasMeter().GasConsumed()}
	if err != nil || !tx.Carrier {
		return gas, err
	}
	return gas, m.checkCarrier(ctx, decoded.GetMsgs()[0].(*types.MsgSeal), tx.Gas-min(gas.GasUsed, tx.Gas))
}

// checkCarrier refuses a carrier that would pay its fee and then fail.
func (m *Mempool) checkCarrier(ctx sdk.Context, seal *types.MsgSeal, gasLeft uint64) error {
	if need := types.SealGas(len(seal.Ciphertext), seal.GasLimit); need > gasLeft {
		return types.ErrCarrier.Wrapf("it pays for its inner transaction's gas too, and needs %d more", need-gasLeft)
	}
	_, err := m.chain.Store.Admit(ctx, seal)
	return err
}

// setSequences meters all but the first few signers against the transaction's gas.
func (m *Mempool) setSequences(ctx sdk.Context, slots []txinfo.Slot, gas uint64, sequence func(txinfo.Slot) uint64) error {
	accounts := m.chain.Store.Accounts
	ctx = ctx.WithGasMeter(storetypes.NewInfiniteGasMeter())
	for i, slot := range slots {
		if slot.Unordered {
			break
		}
		if i == freeSigners {
			ctx = ctx.WithGasMeter(storetypes.NewGasMeter(gas))
		}
		account := accounts.GetAccount(ctx, sdk.AccAddress(slot.Signer))
		if account == nil {
			break // the ante handler refuses it
		}
		if want := sequence(slot); account.GetSequence() != want {
			if err := account.SetSequence(want); err != nil {
				return err
			}
			accounts.SetAccount(ctx, account)
		}
	}
	return nil
}

func ownSequence(slot txinfo.Slot) uint64 { return slot.Number }
