package block

import (
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// Settled returns a test for the transactions that this block runs, queues or
// drops, and for the rivals of its batch. Reports on the block and its roster leave them out.
func (p *Plan) Settled() func(txinfo.Tx) bool {
	hashes, slots := map[txinfo.Hash]bool{}, map[txinfo.Slot]bool{}
	for _, item := range p.Batch {
		for _, slot := range item.Slots {
			slots[slot] = true
		}
	}
	// No honest node need have checked what was sealed or skipped evidence. If its rivals
	// were left out too, one forgery a block would keep a victim out of every report.
	for _, item := range slices.Concat(p.Opened, p.Skipped) {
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
