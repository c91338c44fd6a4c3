// Package ante holds the checks that run with the application's ante handler, in
// execution too, whoever let the transaction into a block.
package ante

import (
	"errors"
	"sync"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Wrap adds the module's checks to an ante handler, and gives the transaction's
// context what modules can ask about it.
func Wrap(chain block.Chain, origins *Origins, own sdk.AnteHandler) sdk.AnteHandler {
	return func(ctx sdk.Context, tx sdk.Tx, simulate bool) (sdk.Context, error) {
		if err := txinfo.CheckShape(tx); err != nil {
			return ctx, types.ErrRefused.Wrap(err.Error())
		}
		r, err := classify(ctx, chain, origins.of(ctx), tx, simulate)
		if err != nil {
			return ctx, err
		}
		ctx = ctx.WithValue(runningKey{}, r)
		after, err := own(ctx, tx, simulate)
		if err != nil {
			return after, err
		}
		if after.IsZero() {
			after = ctx
		}
		return after, checkProposals(after, chain.Store, tx)
	}
}

// checkProposals refuses parameters under which a vote could not run. Votes pass
// through the ordering, so such a change could never be undone.
//
// It reads state once, however many messages there are.
func checkProposals(ctx sdk.Context, store *state.Store, tx sdk.Tx) error {
	var params types.Params
	var validators int
	read := sync.OnceValue(func() error {
		rules, err := store.Rules(ctx)
		if !rules.MeterProposals {
			ctx = ctx.WithGasMeter(storetypes.NewInfiniteGasMeter())
		}
		var paramsErr, validatorsErr error
		params, paramsErr = store.Params(ctx)
		validators, validatorsErr = store.Validators(ctx)
		return errors.Join(err, paramsErr, validatorsErr)
	})
	return txinfo.EachMsg(tx.GetMsgs(), func(msg sdk.Msg) error {
		switch update := msg.(type) {
		case *types.MsgUpdateParams:
			if err := read(); err != nil {
				return err
			}
			return state.CheckParams(update.Params, ctx.ConsensusParams(), validators)
		case *types.MsgUpdatePolicy:
			return store.CheckPolicy(update.Policy)
		case *consensustypes.MsgUpdateParams:
			if update.Block == nil {
				return nil
			}
			if err := read(); err != nil {
				return err
			}
			consensus := ctx.ConsensusParams()
			consensus.Block, consensus.Validator = update.Block, update.Validator
			if err := state.NewLimits(params, consensus, validators).TooSmall; err != nil {
				return types.ErrInvalidParams.Wrap(err.Error())
			}
		}
		return nil
	})
}
