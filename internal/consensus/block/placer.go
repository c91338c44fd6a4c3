package block

import (
	"errors"
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

var errCopy = errors.New("it is a copy of one ahead of it")

// Item is a transaction on its way to a place.
type Item struct {
	txinfo.Tx
	// Entry is its form in the queue, if it comes from there.
	Entry types.Entry
	// Origin is complete once it has a place.
	Origin Origin
	// Placed is set once it has a place in the block or the batch.
	Placed  bool
	checked bool
	dropped bool
}

// Drop is a transaction that a block rules out. A sealed one that was never read
// has only its carrier's hash.
type Drop struct {
	Tx          *txinfo.Tx
	CarrierHash []byte
	Reason      error
}

// placer takes transactions in order and places, holds or drops each. It never
// moves one forward: a sender could otherwise reserve an early place with
// sequence n+1, and fill it with n after seeing a victim.
type placer struct {
	filter *state.TxFilter
	light  *lightCarriers
	// place accepts the next transaction, or refuses it and so ends the block.
	place func(*Item) bool
	// veto, if set, drops what the filter lets through.
	veto func(*Item) error

	// placedTxs has what is ahead, and seen also what has been checked.
	placedTxs map[txinfo.Hash]bool

	seen    map[txinfo.Hash]bool
	taken   map[txinfo.Slot]bool
	next    map[string]uint64
	waiting map[txinfo.Slot][]*Item // by the slot that has to come up

	placed  []*Item
	dropped []Drop
}

func newPlacer(filter *state.TxFilter, place func(*Item) bool) *placer {
	return &placer{
		filter: filter, light: newLightCarriers(filter), place: place,
		placedTxs: map[txinfo.Hash]bool{}, seen: map[txinfo.Hash]bool{}, taken: map[txinfo.Slot]bool{},
		next: map[string]uint64{}, waiting: map[txinfo.Slot][]*Item{},
	}
}

// visit deals with an item and with all that it releases. If one of them is
// refused a place, it returns that one and the rest.
func (w *placer) visit(first *Item) (unplaced []*Item) {
	for line := []*Item{first}; len(line) > 0; {
		item := line[0]
		if !w.check(item) || w.hold(item) {
			line = line[1:]
			continue
		}
		if !w.place(item) {
			return line
		}
		if item.Light != nil {
			w.light.take(item.Tx)
		}
		item.Placed, w.placed = true, append(w.placed, item)
		line = slices.Concat(w.markAhead(item.Tx), line[1:])
	}
	return nil
}

func (w *placer) check(item *Item) (ok bool) {
	if item.checked {
		return true
	}
	why := w.filter.Check(item.Tx)
	if why == nil && w.seen[item.Hash] {
		why = errCopy
	}
	if why == nil && !item.Origin.Sealed {
		why = w.filter.Classes.CheckPlain(item.Info)
	}
	if why == nil && w.veto != nil {
		why = w.veto(item)
	}
	if why == nil {
		why = w.light.check(item.Tx)
	}
	if why != nil {
		w.drop(item, why)
		return false
	}
	item.checked, w.seen[item.Hash] = true, true
	return true
}

func (w *placer) drop(item *Item, why error) {
	item.dropped = true
	w.dropped = append(w.dropped, Drop{Tx: &item.Tx, CarrierHash: item.Entry.CarrierHash, Reason: why})
}

// hold parks an item whose signer has an earlier sequence outstanding. A rival
// of one already placed is not held: no signature has been checked, so execution
// must decide between them.
func (w *placer) hold(item *Item) bool {
	for _, slot := range item.Slots {
		if !slot.Unordered && slot.Number > w.upcoming(slot.Signer) {
			w.waiting[slot] = append(w.waiting[slot], item)
			return true
		}
	}
	return false
}

// upcoming is the signer's first sequence that is neither used nor taken.
func (w *placer) upcoming(signer string) uint64 {
	next, ok := w.next[signer]
	if !ok {
		for next = w.filter.Sequence(signer); w.taken[txinfo.Slot{Signer: signer, Number: next}]; {
			next++
		}
		w.next[signer] = next
	}
	return next
}

// markAhead counts a transaction as ahead of all that follow, and returns those that
// waited for it.
func (w *placer) markAhead(tx txinfo.Tx) (released []*Item) {
	w.seen[tx.Hash], w.placedTxs[tx.Hash] = true, true
	for _, slot := range tx.Slots {
		w.taken[slot] = true
		next, looked := w.next[slot.Signer]
		if slot.Unordered || !looked {
			continue
		}
		for slot.Number = next; w.taken[slot]; {
			slot.Number++
			released = append(released, w.waiting[slot]...)
			delete(w.waiting, slot)
		}
		w.next[slot.Signer] = slot.Number
	}
	return released
}
