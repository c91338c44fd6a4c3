package mempool

import (
	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
)

// Removals lists what leaves the arrival logs once the block is committed.
func Removals(p *block.Plan) (removals []arrivals.Removal) {
	for _, item := range p.Run() {
		removals = append(removals, arrivals.Removal{Tx: item.Tx, State: arrivals.Ran})
	}
	for _, item := range p.Taken() {
		if p.Queued && !item.SDKCarrier() {
			removals = append(removals, arrivals.Removal{Tx: item.Tx, State: arrivals.Queued})
		}
	}
	for _, drop := range p.Dropped {
		// Anyone can seal a copy of a pending transaction and have that copy dropped.
		if drop.Tx != nil && len(drop.CarrierHash) == 0 {
			removals = append(removals, arrivals.Removal{Tx: *drop.Tx, State: arrivals.Dropped, Reason: drop.Reason.Error()})
		}
	}
	return removals
}

// blockResult is what the block shows about the reports on the one before.
func blockResult(p *block.Plan, hash []byte) arrivals.BlockResult {
	v := arrivals.BlockResult{
		Hash: hash, PreviousHash: p.Terms.BlockHash, Patience: p.Params.Patience,
		Quorum: p.FreshQuorum(), Room: p.Room(), Clogged: p.Clogged(),
		Due: txinfo.Set(p.Order.Due), Held: map[txinfo.Hash]bool{},
	}
	for _, tx := range p.Held {
		v.Held[tx.Hash] = true
	}
	return v
}
