package abci

import (
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"

	"github.com/fairorder/fairchain/internal/state"
	"github.com/fairorder/fairchain/internal/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// guard wraps the application's ante handler with the checks that must hold in
// execution too, whoever let the transaction into a block.
func (n *Node) guard(ante sdk.AnteHandler) sdk.AnteHandler {
	return func(ctx sdk.Context, tx sdk.Tx, simulate bool) (sdk.Context, error) {
		if err := txinfo.CheckShape(tx); err != nil {
			return ctx, types.ErrRefused.Wrap(err.Error())
		}
		free := ctx.WithGasMeter(storetypes.NewInfiniteGasMeter())
		// BaseApp's check state does not know what is pending in the log, and a
		// wallet estimates gas for the sequence after that. The ante handler
		// reports a transaction whose slots cannot be read.
		if simulate && n.door.keepsLog() {
			if slots, err := txinfo.Slots(tx); err == nil {
				if err := n.assumeSequences(free, slots); err != nil {
					return ctx, err
				}
			}
		}
		after, err := ante(ctx, tx, simulate)
		if err != nil {
			return after, err
		}
		return after, n.checkProposals(free, tx)
	}
}

func (d *door) keepsLog() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.gossips || d.view == nil || d.view.ordered || !d.log.Empty()
}

// checkProposals refuses parameters under which a vote could not run. Votes pass
// through the ordering, so such a change could never be undone.
func (n *Node) checkProposals(ctx sdk.Context, tx sdk.Tx) error {
	return txinfo.Walk(tx.GetMsgs(), func(msg sdk.Msg) error {
		if own, ok := msg.(*types.MsgUpdateParams); ok {
			return n.keeper.CheckParams(ctx, own.Params)
		}
		update, ok := msg.(*consensustypes.MsgUpdateParams)
		if !ok || update.Block == nil {
			return nil
		}
		params, err := n.keeper.Params(ctx)
		if err != nil {
			return err
		}
		validators, err := n.chain.Store.Validators(ctx)
		if err != nil {
			return err
		}
		consensus := ctx.ConsensusParams()
		consensus.Block, consensus.Validator = update.Block, update.Validator
		if err := state.NewLimits(params, consensus, validators).Cramped; err != nil {
			return types.ErrInvalidParams.Wrap(err.Error())
		}
		return nil
	})
}
