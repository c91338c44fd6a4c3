// Package ante holds the checks that run with the application's ante handler, in
// execution too, whoever let the transaction into a block.
package ante

import (
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Wrap adds the module's checks to an ante handler.
func Wrap(store *state.Store, own sdk.AnteHandler) sdk.AnteHandler {
	return func(ctx sdk.Context, tx sdk.Tx, simulate bool) (sdk.Context, error) {
		if err := txinfo.CheckShape(tx); err != nil {
			return ctx, types.ErrRefused.Wrap(err.Error())
		}
		after, err := own(ctx, tx, simulate)
		if err != nil {
			return after, err
		}
		return after, checkProposals(ctx.WithGasMeter(storetypes.NewInfiniteGasMeter()), store, tx)
	}
}

// checkProposals refuses parameters under which a vote could not run. Votes pass
// through the ordering, so such a change could never be undone.
func checkProposals(ctx sdk.Context, store *state.Store, tx sdk.Tx) error {
	return txinfo.EachMsg(tx.GetMsgs(), func(msg sdk.Msg) error {
		if own, ok := msg.(*types.MsgUpdateParams); ok {
			return store.CheckParams(ctx, own.Params)
		}
		update, ok := msg.(*consensustypes.MsgUpdateParams)
		if !ok || update.Block == nil {
			return nil
		}
		params, err := store.Params(ctx)
		if err != nil {
			return err
		}
		validators, err := store.Validators(ctx)
		if err != nil {
			return err
		}
		consensus := ctx.ConsensusParams()
		consensus.Block, consensus.Validator = update.Block, update.Validator
		if err := state.NewLimits(params, consensus, validators).TooSmall; err != nil {
			return types.ErrInvalidParams.Wrap(err.Error())
		}
		return nil
	})
}
