package abci

import (
	cmtabci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/state"
)

// running is a block, from PreBlock until it is committed. Under optimistic
// execution it may never be decided, so nothing may leave the node on its account.
type running struct {
	ctx sdk.Context
	req *cmtabci.RequestFinalizeBlock
	// plan is nil on a stock chain.
	plan  *block.Plan
	queue state.Queue
	// results are those of the plan's Run.
	results []*cmtabci.ExecTxResult
}

func (n *Node) preBlock(own sdk.PreBlocker) sdk.PreBlocker {
	return func(ctx sdk.Context, req *cmtabci.RequestFinalizeBlock) (*sdk.ResponsePreBlock, error) {
		if err := n.start(); err != nil {
			return nil, err
		}
		n.planning.Lock()
		defer n.planning.Unlock()
		// The block was checked before any upgrade in it ran.
		h := block.Header{Height: req.Height, Time: req.Time, Proposer: req.ProposerAddress, LastCommit: req.DecidedLastCommit}
		plan, err := n.plans.For(ctx, h, req.Txs)
		if err != nil {
			// Over two thirds accepted it, perhaps under the release before an
			// upgrade. Stopping here would stop every node.
			n.logger.Error("a decided block does not follow from its evidence; running its entries as they are", "height", req.Height, "cause", err)
		}
		ownReq := *req
		if plan != nil && plan.Rules.HideEnvelope {
			ownReq.Txs = req.Txs[1:]
		}
		if ownReq.Txs, err = n.withFirstEntry(ctx, plan, req.DecidedLastCommit, ownReq.Txs); err != nil {
			return nil, err
		}
		res, err := own(ctx, &ownReq)
		if err != nil {
			return nil, err
		}
		if err := n.parts().Chain.Store.Expire(ctx); err != nil {
			return nil, err
		}
		n.running = &running{ctx: ctx.WithEventManager(sdk.NewEventManager()), req: req, plan: plan}
		if n.origins.Set(plan); plan != nil {
			if err := n.apply(n.running); err != nil {
				return nil, err
			}
		}
		changed, err := n.enableExtensions(ctx)
		return &sdk.ResponsePreBlock{ConsensusParamsChanged: changed || res.ConsensusParamsChanged}, err
	}
}

func (n *Node) apply(r *running) (err error) {
	if err := r.ctx.EventManager().EmitTypedEvents(r.plan.Events()...); err != nil {
		return err
	}
	if r.queue, err = r.plan.Apply(r.ctx, r.req.Hash); err != nil {
		return err
	}
	if ext := n.config.AppExtension; ext != nil && ext.Apply != nil {
		if err := n.applyAppExtension(r.ctx, r.plan); err != nil {
			n.logger.Error("the application could not apply its vote extensions", "height", r.req.Height, "cause", err)
		}
	}
	return nil
}

// enableExtensions turns vote extensions on from the next block if they are
// needed and no height is set: after an upgrade, or an export that dropped it.
func (n *Node) enableExtensions(ctx sdk.Context) (changed bool, err error) {
	consensus := n.app.GetConsensusParams(ctx)
	if consensus.Block == nil || consensus.Abci != nil && consensus.Abci.VoteExtensionsEnableHeight != 0 {
		return false, nil
	}
	params, err := n.config.Keeper.Params(ctx)
	if err != nil || params.Off() && !n.parts().Chain.AppExtends && n.running.plan == nil {
		return false, err
	}
	consensus.Abci = &cmtproto.ABCIParams{VoteExtensionsEnableHeight: ctx.BlockHeight() + 1}
	n.logger.Info("enabling vote extensions", "from_height", ctx.BlockHeight()+1)
	return true, n.app.StoreConsensusParams(ctx, consensus)
}
