package abci

import (
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/arrivals"
	"github.com/fairorder/fairchain/internal/block"
	"github.com/fairorder/fairchain/internal/txinfo"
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
		n.review(r)
		n.holder.Forget(v.ctx)
	}
	if v.params.Rule() == ordering.None || r.plan == nil {
		n.log.Revive()
	}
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
	for _, item := range r.plan.Run() {
		departures = append(departures, arrivals.Departure{Tx: item.Tx, State: arrivals.Ran})
	}
	for _, item := range r.plan.Batch {
		if r.plan.Queued && !item.Carrier {
			departures = append(departures, arrivals.Departure{Tx: item.Tx, State: arrivals.Queued})
		}
	}
	for _, drop := range r.plan.Dropped {
		// Anyone can seal a copy of a pending transaction and have that copy dropped.
		if drop.Tx != nil && len(drop.CarrierHash) == 0 {
			departures = append(departures, arrivals.Departure{Tx: *drop.Tx, State: arrivals.Dropped, Reason: drop.Reason.Error()})
		}
	}
	return departures
}

// review deals with stuck entries: this node's own, and those that the block offers.
func (n *Node) review(r *running) {
	n.log.Review(verdict(r.plan, r.req.Hash))
	for _, body := range r.plan.Envelope.Offered {
		n.door.offered(body)
	}
}

func verdict(p *block.Plan, hash []byte) arrivals.Verdict {
	v := arrivals.Verdict{
		Hash: hash, PreviousHash: p.Terms.BlockHash, Patience: p.Params.Patience,
		Quorum: p.Quorum(), Room: p.Room(), Clogged: p.Clogged(),
		Due: map[txinfo.Hash]bool{}, Held: map[txinfo.Hash]bool{},
	}
	for _, hash := range p.Order.Due {
		v.Due[hash] = true
	}
	for _, tx := range p.Held {
		v.Held[tx.Hash] = true
	}
	return v
}
