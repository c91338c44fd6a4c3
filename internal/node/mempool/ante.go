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

// check refuses what a block would drop, with the error that a stock chain
// gives for it. Wallets read the expected sequence out of that text.
func (v *checkState) check(tx txinfo.Tx) error {
	switch err := v.Check(tx); {
	case err == nil && v.queuedTxs[tx.Hash]:
		return sdkerrors.ErrTxInMempoolCache.Wrap("it is in the queue")
	case err == nil:
		return nil
	case errors.Is(err, state.ErrUsed) && !tx.Unordered:
		for _, slot := range tx.Slots {
			if v.Used(slot) {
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
	case tx.Carrier && errors.Is(err, v.NoCarriers):
		return types.ErrCarrier.Wrap(err.Error())
	default:
		return types.ErrRefused.Wrap(err.Error())
	}
}

// runAnte does what BaseApp's CheckTx does, as if each earlier sequence had run.
// Peers can deliver a sender's transactions in any order, and only once.
func (m *Mempool) runAnte(ctx sdk.Context, tx txinfo.Tx, decoded sdk.Tx) (err error) {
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
		if m.app.MsgServiceRouter().Handler(msg) == nil {
			return sdkerrors.ErrUnknownRequest.Wrapf("no message handler found for %T", msg)
		}
		if basic, ok := msg.(sdk.HasValidateBasic); ok {
			if err := basic.ValidateBasic(); err != nil {
				return err
			}
		}
	}
	// The copies keep the check state's own context from collecting gas and events.
	ctx = ctx.WithTxBytes(tx.Body).WithGasMeter(storetypes.NewInfiniteGasMeter()).WithEventManager(sdk.NewEventManager())
	if err := m.assumeSequences(ctx, tx.Slots); err != nil {
		return err
	}
	after, err := m.config.Ante(ctx, decoded, false)
	if err != nil {
		return err
	}
	if tx.Carrier {
		return m.checkCarrier(ctx, decoded.GetMsgs()[0].(*types.MsgSeal), tx.Gas-after.GasMeter().GasConsumedToLimit())
	}
	return nil
}

// checkCarrier refuses a carrier that would pay its fee and then fail.
func (m *Mempool) checkCarrier(ctx sdk.Context, seal *types.MsgSeal, gasLeft uint64) error {
	if need := types.SealGas(len(seal.Ciphertext), seal.GasLimit); need > gasLeft {
		return types.ErrCarrier.Wrapf("it pays for its inner transaction's gas too, and needs %d more", need-gasLeft)
	}
	_, err := m.chain.Store.Admit(ctx, seal)
	return err
}

// assumeSequences sets each signer's account to the transaction's own sequence.
func (m *Mempool) assumeSequences(ctx sdk.Context, slots []txinfo.Slot) error {
	accounts := m.chain.Store.Accounts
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

// WrapAnte lets a simulation see what is pending. BaseApp's check state does not
// know the log, and a wallet estimates gas for the sequence after what is there.
func (m *Mempool) WrapAnte(ante sdk.AnteHandler) sdk.AnteHandler {
	return func(ctx sdk.Context, tx sdk.Tx, simulate bool) (sdk.Context, error) {
		if simulate && m.keepsLog() {
			// The ante handler reports a transaction whose slots cannot be read.
			if slots, err := txinfo.Slots(tx); err == nil {
				if err := m.assumeSequences(ctx.WithGasMeter(storetypes.NewInfiniteGasMeter()), slots); err != nil {
					return ctx, err
				}
			}
		}
		return ante(ctx, tx, simulate)
	}
}

func (m *Mempool) keepsLog() bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.config.Gossips || m.state == nil || m.state.ordered || !m.log.Empty()
}
