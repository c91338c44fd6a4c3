package arrivals

import (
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

// Commit brings the log up to a committed block.
func (l *Log) Commit(chain Chain, height int64, removals []Removal) {
	l.mu.Lock()
	defer l.mu.Unlock()
	defer l.release()
	l.endDelays()
	l.height = height
	l.setWindow(chain.Window())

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
				l.noteRoom(s)
			}
		}
	}
	for _, d := range removals {
		l.applyRemoval(d)
	}
	for _, was := range moved {
		l.settle(was.signer, was.used, was.next)
	}
	for _, d := range removals {
		for _, slot := range d.Slots {
			if s := l.senders[slot.Signer]; s != nil && d.State == Ran && chain.Used(slot) {
				s.paid = s.paid.Plus(1, LoadOf(d.Tx)).capped(l.window)
				l.dropAll(l.at(slot), errLostToRival)
			}
		}
	}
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
			if e.state == Stamped && !l.follows(e, (*entry).isStamped) || e.state == Deferred && !l.follows(e, (*entry).inLine) {
				l.unstamp(e, Waiting)
			}
			l.stamp(l.clock.now(), e)
		}
	}
}

// Drop removes a pending transaction for a reason.
func (l *Log) Drop(hash txinfo.Hash, why error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	defer l.release()
	if e := l.entries[hash]; e != nil {
		l.eachSender(e, func(s *sender) { s.paid = Load{} })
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
	if e.inLine() {
		l.unstamp(e, SetAside)
	}
	l.history.outcomes.Add(e.Hash, Status{State: as, Height: l.height, Reason: reason, Light: e.Light != nil})
	if as == Dropped {
		l.history.keep(e.Tx)
	}
	l.erase(e)
}
