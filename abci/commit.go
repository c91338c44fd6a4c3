package abci

import (
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/arrivals"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// committed brings this node's own records up to the block just committed.
// Nothing here can change state, so a failure is only logged.
func (n *Node) committed(ctx sdk.Context) {
	if n.config.PrepareCheckState != nil {
		n.config.PrepareCheckState(ctx)
	}
	r := n.running
	n.running, n.judged = nil, judged{}
	if err := n.follow(r); err != nil {
		n.logger.Error("could not bring the arrival log up to date", "height", ctx.BlockHeight(), "cause", err)
	}
}

func (n *Node) follow(r *running) (err error) {
	defer n.recoverInto(&err)
	n.door.mu.Lock()
	defer n.door.mu.Unlock()
	v, err := n.look(r.req.Height, r.req.Time, len(r.req.DecidedLastCommit.Votes))
	if err != nil {
		return err
	}
	n.door.view = v
	for _, tx := range n.log.Commit(v, v.height, n.departures(r)) {
		n.door.recheck(tx)
	}
	if r.plan != nil {
		n.retry(r, v)
		n.review(r)
		n.holder.Forget(v.ctx)
	}
	if v.params.Rule() == ordering.None || r.plan == nil {
		n.log.Revive()
	}
	n.door.repeat(v.height)
	n.measure(v, r.plan)
	return nil
}

func (n *Node) departures(r *running) (departures []arrivals.Departure) {
	if r.plan == nil {
		if n.log.Empty() {
			return nil
		}
		for _, body := range r.req.Txs {
			departures = append(departures, arrivals.Departure{Tx: n.chain.Reader.Read(body), State: arrivals.Ran})
		}
		return departures
	}
	return r.plan.Departures()
}

// retry gives the log back what failed on its sequence.
func (n *Node) retry(r *running, v *view) {
	wrong := sdkerrors.ErrWrongSequence
	for i, item := range r.plan.Run() {
		if result := r.results[i]; result.Codespace == wrong.Codespace() && result.Code == wrong.ABCICode() {
			n.log.Retry(v, item.Tx)
		}
	}
}

// review deals with stuck entries: this node's own, and those that the block offers.
func (n *Node) review(r *running) {
	n.log.Review(r.plan.Verdict(r.req.Hash))
	for _, body := range r.plan.Envelope.Offered {
		n.door.offered(body)
	}
}
