package abci

import (
	"errors"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/state"
	"github.com/fairorder/fairchain/internal/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// screen refuses what a block would drop, with the error that a stock chain
// gives for it. Wallets read the expected sequence out of that text.
func (v *view) screen(tx txinfo.Tx) error {
	switch err := v.Screen(tx); {
	case err == nil && v.queuedTxs[tx.Hash]:
		return sdkerrors.ErrTxInMempoolCache.Wrap("it is in the queue")
	case err == nil:
		return nil
	case errors.Is(err, state.ErrSpent) && !tx.Unordered:
		for _, slot := range tx.Slots {
			if v.Spent(slot) {
				return sdkerrors.ErrWrongSequence.Wrapf("account sequence mismatch, expected %d, got %d", v.Sequence(slot.Signer), slot.Number)
			}
		}
		return err
	case errors.Is(err, state.ErrTimedOut) && tx.TimeoutHeight > 0 && tx.TimeoutHeight <= uint64(v.height):
		return sdkerrors.ErrTxTimeoutHeight.Wrapf("block height: %d, timeout height: %d", v.height+1, tx.TimeoutHeight)
	case errors.Is(err, state.ErrTimedOut):
		return sdkerrors.ErrTxTimeout.Wrapf("block time: %s, timeout timestamp: %s", v.ctx.BlockTime(), tx.TimeoutTime)
	case errors.Is(err, state.ErrTooLarge):
		return sdkerrors.ErrTxTooLarge.Wrap(err.Error())
	case tx.Carrier && errors.Is(err, v.Closed):
		return types.ErrCarrier.Wrap(err.Error())
	default:
		return types.ErrRefused.Wrap(err.Error())
	}
}

// examine does what BaseApp's CheckTx does, as if each earlier sequence had run.
// Peers can deliver a sender's transactions in any order, and only once.
func (d *door) examine(ctx sdk.Context, tx txinfo.Tx, decoded sdk.Tx) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case storetypes.ErrorOutOfGas:
			err = sdkerrors.ErrOutOfGas.Wrapf("out of gas in location: %v", cause.Descriptor)
		default:
			err = sdkerrors.ErrPanic.Wrapf("%v", cause)
		}
	}()
	for _, msg := range decoded.GetMsgs() {
		if d.app.MsgServiceRouter().Handler(msg) == nil {
			return sdkerrors.ErrUnknownRequest.Wrapf("no message handler found for %T", msg)
		}
		if m, ok := msg.(sdk.HasValidateBasic); ok {
			if err := m.ValidateBasic(); err != nil {
				return err
			}
		}
	}
	// The copies keep the view's own context from collecting gas and events.
	ctx = ctx.WithTxBytes(tx.Body).WithGasMeter(storetypes.NewInfiniteGasMeter()).WithEventManager(sdk.NewEventManager())
	if err := d.assumeSequences(ctx, tx.Slots); err != nil {
		return err
	}
	after, err := d.ante(ctx, decoded, false)
	if err != nil {
		return err
	}
	if tx.Carrier {
		return d.examineCarrier(ctx, decoded.GetMsgs()[0].(*types.MsgSeal), tx.Gas-after.GasMeter().GasConsumedToLimit())
	}
	return d.checkProposals(ctx, decoded)
}

// examineCarrier refuses a carrier that would pay its fee and then fail.
func (d *door) examineCarrier(ctx sdk.Context, seal *types.MsgSeal, gasLeft uint64) error {
	if need := types.SealGas(len(seal.Ciphertext), seal.GasLimit); need > gasLeft {
		return types.ErrCarrier.Wrapf("it pays for its inner transaction's gas too, and needs %d more", need-gasLeft)
	}
	_, err := d.chain.Store.Admit(ctx, seal)
	return err
}

// assumeSequences sets each signer's account to the transaction's own sequence.
func (n *Node) assumeSequences(ctx sdk.Context, slots []txinfo.Slot) error {
	accounts := n.chain.Store.Accounts
	for _, slot := range slots {
		if slot.Unordered {
			continue
		}
		account := accounts.GetAccount(ctx, sdk.AccAddress(slot.Signer))
		if account == nil || account.GetSequence() == slot.Number {
			continue
		}
		if err := account.SetSequence(slot.Number); err != nil {
			return err
		}
		accounts.SetAccount(ctx, account)
	}
	return nil
}
