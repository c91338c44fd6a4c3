package arrivals

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

var errLostToRival = errors.New("another transaction used its sequence or nonce")

// Removal is a transaction that a block ran, queued or dropped.
type Removal struct {
	txinfo.Tx
	State  State
	Reason string
}

// Commit brings the log up to a committed block. It returns the unordered
// entries of each signer whose transaction failed in the ante handler. The caller
// should check those again, or an emptied account would go on filling blocks.
func (l *Log) Commit(chain Chain, height int64, removals []Removal) (suspects []txinfo.Tx) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.height = height

	type before struct {
		signer     string
		used, next uint64
	}
	var moved []before
	seen := map[string]bool{}
	for _, d := range removals {
		for _, slot := range d.Slots {
			if s := l.senders[slot.Signer]; s != nil && !seen[slot.Signer] {
				seen[slot.Signer] = true
				moved = append(moved, before{slot.Signer, s.used, s.next})
				s.read(chain, slot.Signer)
			}
		}
	}
	for _, d := range removals {
		l.applyRemoval(d)
	}
	for _, was := range moved {
		l.settle(was.signer, was.used, was.next)
	}
	clear(seen)
	for _, d := range removals {
		for _, slot := range d.Slots {
			switch {
			case d.State != Ran || l.senders[slot.Signer] == nil:
			case chain.Used(slot):
				l.dropAll(l.at(slot), errLostToRival)
			case !seen[slot.Signer]:
				seen[slot.Signer] = true
				suspects = append(suspects, l.unordered(slot.Signer)...)
			}
		}
	}
	l.sweep(chain)
	return suspects
}

func (l *Log) applyRemoval(d Removal) {
	e := l.entries[d.Hash]
	switch {
	case e == nil:
		// What was queued from here has since run, or been dropped.
		if was, ok := l.history.outcomes.Peek(d.Hash); ok && was.State == Queued {
			l.history.outcomes.Add(d.Hash, Status{State: d.State, Height: l.height, Reason: d.Reason})
		}
	case d.State == Ran && l.overtook(e):
		// It failed on its sequence, at no cost. It stays, to run in its turn.
	default:
		l.remove(e, d.State, d.Reason)
	}
}

// overtook reports whether an entry's earlier sequence is still pending here. A
// forgery of that sequence can have let it into a block.
func (l *Log) overtook(e *entry) bool {
	return slices.ContainsFunc(e.Slots, func(slot txinfo.Slot) bool {
		next := txinfo.Slot{Signer: slot.Signer, Number: l.senders[slot.Signer].next}
		return !slot.Unordered && slot.Number > next.Number && len(l.at(next)) > 0
	})
}

// settle restores a sender's order after its account or its part of the queue changed.
func (l *Log) settle(signer string, wasUsed, wasNext uint64) {
	s := l.senders[signer]
	if s == nil {
		return
	}
	for n := wasUsed; n < s.used && s.txs > 0; n++ {
		l.dropAll(l.at(txinfo.Slot{Signer: signer, Number: n}), errLostToRival)
	}
	for n := min(wasNext, s.next); n <= max(wasNext, s.next) && s.txs > 0; n++ {
		for _, e := range l.at(txinfo.Slot{Signer: signer, Number: n}) {
			if e.state == Stamped && !l.ready(e) {
				l.unstamp(e, Waiting)
			}
			l.stamp(l.clock.now(), e)
		}
	}
}

func (l *Log) unordered(signer string) []txinfo.Tx {
	var entries []*entry
	for slot, rivals := range l.senders[signer].bySlot {
		if slot.Unordered {
			entries = append(entries, rivals...)
		}
	}
	slices.SortFunc(entries, func(a, b *entry) int { return cmp.Compare(a.serial, b.serial) })
	txs := make([]txinfo.Tx, len(entries))
	for i, e := range entries {
		txs[i] = e.Tx
	}
	return txs
}

// sweep drops what can no longer run.
func (l *Log) sweep(chain Chain) {
	reporting := max(l.reports[0].Height, l.reports[1].Height) > l.height-l.bounds.IdleBlocks
	type doomed struct {
		*entry
		why error
	}
	var found []doomed
	for _, e := range l.entries {
		why, age := chain.CheckBasic(e.Tx), l.height-e.since
		switch {
		case why != nil:
		case e.state == Waiting && age > l.bounds.WaitBlocks && l.orphaned(e):
			why = fmt.Errorf("its earlier sequence did not arrive within %d blocks", l.bounds.WaitBlocks)
		case age > l.bounds.IdleBlocks && !reporting:
			why = fmt.Errorf("no validator ordered it within %d blocks", l.bounds.IdleBlocks)
		default:
			continue
		}
		found = append(found, doomed{e, why})
	}
	slices.SortFunc(found, func(a, b doomed) int { return cmp.Compare(a.serial, b.serial) })
	for _, d := range found {
		l.remove(d.entry, Dropped, d.why.Error())
	}
}

// orphaned reports whether a waiting entry has no set-aside entry to wait for.
// Behind one it may wait however long this node's turn to offer takes.
func (l *Log) orphaned(e *entry) bool {
	for _, slot := range e.Slots {
		if l.senders[slot.Signer].aside > 0 {
			return false
		}
	}
	return true
}

// Drop removes a pending transaction for a reason.
func (l *Log) Drop(hash txinfo.Hash, why error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if e := l.entries[hash]; e != nil {
		// An application's error may quote any amount of the transaction.
		l.remove(e, Dropped, fmt.Sprintf("%.*s", reasonRunes, why.Error()))
	}
}

func (l *Log) dropAll(entries []*entry, why error) {
	for _, e := range entries {
		l.remove(e, Dropped, why.Error())
	}
}

func (l *Log) remove(e *entry, as State, reason string) {
	if e.state == Stamped {
		l.unstamp(e, SetAside)
	}
	l.erase(e)
	l.history.outcomes.Add(e.Hash, Status{State: as, Height: l.height, Reason: reason})
	if as == Dropped {
		l.history.keep(e.Tx)
	}
}
