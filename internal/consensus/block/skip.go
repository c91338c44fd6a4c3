package block

import (
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// maxSkipped bounds the transactions that skip evidence in one block.
const maxSkipped = 1024

// addSkipped puts after the batch what the proposer adds without reports. Each must
// be able to run at once: none is held, and none releases what the order holds.
func (p *Plan) addSkipped(w *placer, c Choices) {
	if p.Params.Rule() == ordering.None || !p.filter.Classes.AnySkips(p.Stalled) {
		return
	}
	// With nothing ahead in the queue they have no cause to wait for shares, which a stall may withhold.
	direct := len(p.Batch) == 0 && p.After.Empty()
	place := w.place
	if direct {
		place = p.runNow
	}
	due, gasLeft, bytesLeft := txinfo.Set(p.Order.Due), p.Limits.SkipGas, p.Limits.TxBytes
	skips := func(tx txinfo.Tx) bool { return p.Class(tx).Skips(p.Stalled) && !due[tx.Hash] }
	c.Skip(skips, func(tx txinfo.Tx) bool {
		item := &Item{Tx: tx}
		if len(p.Skipped) == maxSkipped || tx.Gas > gasLeft || len(tx.Body) > bytesLeft || !skips(tx) || !w.isNext(tx) || !place(item) {
			return false
		}
		gasLeft, bytesLeft = gasLeft-tx.Gas, bytesLeft-len(tx.Body)
		w.markAhead(tx)
		item.Placed, item.Origin = true, Origin{Height: p.Height, Skipped: true}
		p.Skipped = append(p.Skipped, item)
		return true
	})
	p.Queued = p.Queued && (!direct || len(p.Skipped) == 0)
}

// isNext reports whether a transaction could run after all that has a place.
func (w *placer) isNext(tx txinfo.Tx) bool {
	return w.filter.Check(tx) == nil && !w.placedTxs[tx.Hash] && !slices.ContainsFunc(tx.Slots, func(slot txinfo.Slot) bool {
		return w.taken[slot] || !slot.Unordered && slot.Number != w.upcoming(slot.Signer)
	})
}
