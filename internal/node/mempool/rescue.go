package mempool

import (
	"fmt"
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
)

// In a stall the log only fills, the price for congestion only rises, and a voter's
// sequence may be taken by a transaction that cannot run. None of that may keep out
// the vote that would end it. What gets past them can run at once, and so pays.

// rescues reports whether the transaction is such a one.
func (a *admission) rescues(v *checkState) bool {
	skips := func(tx txinfo.Tx) bool { return v.filter.Classes.Of(tx.Info).Skips(true) }
	if !v.stalled || len(a.tx.Slots) > freeSigners || !skips(a.tx) || !v.isNext(a.tx) {
		return false
	}
	return !slices.ContainsFunc(a.log.Rivals(a.tx), func(hash txinfo.Hash) bool {
		rival, ok := a.log.Pending(hash)
		return ok && skips(rival)
	})
}

// isNext reports whether each of its sequences is its signer's first unused one.
func (v *checkState) isNext(tx txinfo.Tx) bool {
	reader := v.reader()
	return !slices.ContainsFunc(tx.Slots, func(slot txinfo.Slot) bool { return !slot.Unordered && slot.Number != reader.Sequence(slot.Signer) })
}

func (a *admission) add(v *checkState, reader stateReader) error {
	if !a.rescues(v) {
		return a.log.Add(reader, a.tx, a.arrived)
	}
	if rivals := a.log.Rivals(a.tx); len(rivals) > 0 {
		a.note = fmt.Sprintf("ordering is stalled, so it takes the sequence of the pending %X, which is dropped once this has run", rivals[0])
	}
	a.log.Offered(reader, a.tx, true)
	if _, ok := a.log.Pending(a.tx.Hash); !ok {
		return fmt.Errorf("it is full: %w", arrivals.ErrFull)
	}
	return nil
}

func (a *admission) whyStalled(v *checkState) string {
	switch {
	case !v.filter.Classes.Of(a.tx.Info).Skips(true):
		return "ordering is stalled, and it waits until that is over"
	case !v.isNext(a.tx):
		return "ordering is stalled, and it waits behind its signer's earlier sequences; to pass those that cannot run, send it unordered"
	}
	return ""
}
