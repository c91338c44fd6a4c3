package abci

import (
	"errors"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/node/mempool"
	"github.com/fairorder/fairchain/internal/node/metrics"
	"github.com/fairorder/fairchain/internal/node/panics"
)

// dutyMetricBlocks spares most commits the reading of every validator.
const dutyMetricBlocks = 5

// committed brings this node's own records up to the block just committed.
// Nothing here can change state, so a failure is only logged.
func (n *Node) committed(ctx sdk.Context) {
	if n.config.PrepareCheckState != nil {
		n.config.PrepareCheckState(ctx)
	}
	r := n.running
	n.running = nil
	n.plans.Clear()
	if err := n.releaseShares(ctx, r); err != nil {
		n.logger.Error("could not bring the pool of shares up to date", "height", ctx.BlockHeight(), "cause", err)
	}
	if err := n.update(r); err != nil {
		n.logger.Error("could not bring the arrival log up to date", "height", ctx.BlockHeight(), "cause", err)
	}
}

// releaseShares is the earliest that a batch's shares may leave: FinalizeBlock can
// run for a block that is never decided, and Commit cannot.
func (n *Node) releaseShares(ctx sdk.Context, r *running) (err error) {
	defer panics.Recover(n.logger, &err)
	return n.parts().Shares.Committed(ctx, r.req.Height, r.plan)
}

func (n *Node) update(r *running) (err error) {
	defer panics.Recover(n.logger, &err)
	ctx, err := n.parts().Mempool.Update(mempool.Committed{RequestFinalizeBlock: r.req, Plan: r.plan, Results: r.results})
	if err != nil {
		return err
	}
	metrics.Horizon(r.plan)
	if r.plan != nil {
		n.parts().Holder.Forget(ctx)
		metrics.Block(r.plan)
	}
	if ctx.BlockHeight()%dutyMetricBlocks == 0 {
		duties, err := n.parts().Chain.Store.DutiesOfBonded(ctx)
		if err != nil {
			return err
		}
		metrics.Duties(duties)
	}
	return n.noteSuspension(ctx, r.plan)
}

func (n *Node) noteSuspension(ctx sdk.Context, plan *block.Plan) error {
	params, paramsErr := n.config.Keeper.Params(ctx)
	from, err := n.parts().Chain.Store.ParamsFrom(ctx)
	if err = errors.Join(err, paramsErr); err != nil || params.Off() || from > ctx.BlockHeight() || plan != nil && plan.Suspended == nil {
		metrics.Suspended.Set(0)
		return err
	}
	metrics.Suspended.Set(1)
	n.logger.Error("ordering is suspended, and proposers choose the order: max_bytes is too small for this many validators, or vote extensions are not enabled yet", "height", ctx.BlockHeight())
	return nil
}
