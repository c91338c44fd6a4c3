package block

import (
	"github.com/fairorder/fairchain/internal/arrivals"
	"github.com/fairorder/fairchain/internal/txinfo"
	voteext "github.com/fairorder/fairchain/vote_extensions"
)

// Vote is what a validator that precommits the block needs to know of it.
func (p *Plan) Vote(blockHash []byte) voteext.Vote {
	return voteext.Vote{
		Terms: p.NextTerms(blockHash), Limits: p.Limits, Validators: len(p.LastCommit.Votes),
		Keyed: p.Params.Keyed(), Settled: p.Settled(), Queue: p.After,
	}
}

// Settled returns a test for the transactions that this block runs, queues or
// drops, and for the rivals of its batch. Reports on the block and its roster leave them out.
func (p *Plan) Settled() func(txinfo.Tx) bool {
	hashes, slots := map[txinfo.Hash]bool{}, map[txinfo.Slot]bool{}
	for _, item := range p.Batch {
		for _, slot := range item.Slots {
			slots[slot] = true
		}
	}
	// No honest node has checked a sealed transaction. If its rivals were left
	// out too, one forgery a block would keep a victim out of every report.
	for _, item := range p.Opened {
		hashes[item.Hash] = true
	}
	for _, drop := range p.Dropped {
		// A sealed copy that is dropped says nothing about a pending original.
		if drop.Tx != nil && len(drop.CarrierHash) == 0 {
			hashes[drop.Tx.Hash] = true
		}
	}
	return func(tx txinfo.Tx) bool {
		for _, slot := range tx.Slots {
			if slots[slot] {
				return true
			}
		}
		return hashes[tx.Hash]
	}
}

// Departures lists what leaves the arrival logs once the block is committed.
func (p *Plan) Departures() (departures []arrivals.Departure) {
	for _, item := range p.Run() {
		departures = append(departures, arrivals.Departure{Tx: item.Tx, State: arrivals.Ran})
	}
	for _, item := range p.Batch {
		if p.Queued && !item.Carrier {
			departures = append(departures, arrivals.Departure{Tx: item.Tx, State: arrivals.Queued})
		}
	}
	for _, drop := range p.Dropped {
		// Anyone can seal a copy of a pending transaction and have that copy dropped.
		if drop.Tx != nil && len(drop.CarrierHash) == 0 {
			departures = append(departures, arrivals.Departure{Tx: *drop.Tx, State: arrivals.Dropped, Reason: drop.Reason.Error()})
		}
	}
	return departures
}

// Verdict is what the block shows about the reports on the one before.
func (p *Plan) Verdict(hash []byte) arrivals.Verdict {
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
