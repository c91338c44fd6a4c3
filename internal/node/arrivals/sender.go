package arrivals

import (
	"slices"
	"time"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// sender is what one signer has pending.
type sender struct {
	bySlot         map[txinfo.Slot][]*entry
	txs, bytes     int
	waiting, aside int
	used           uint64 // the first sequence that has not run
	next           uint64 // the first that has neither run nor joined the queue
}

func (s *sender) read(chain Chain, signer string) {
	s.used = chain.Sequence(signer)
	for s.next = s.used; chain.Queued(txinfo.Slot{Signer: signer, Number: s.next}); {
		s.next++
	}
}

func (l *Log) eachSender(e *entry, do func(*sender)) {
	for _, slot := range e.Slots {
		do(l.senders[slot.Signer])
	}
}

// at lists the entries that have a slot. The list stays valid as they leave.
func (l *Log) at(slot txinfo.Slot) []*entry {
	if s := l.senders[slot.Signer]; s != nil {
		return s.bySlot[slot]
	}
	return nil
}

// after lists the entries with the sequence that follows a slot.
func (l *Log) after(slot txinfo.Slot) []*entry {
	if slot.Unordered || slot.Number+1 == 0 {
		return nil
	}
	slot.Number++
	return l.at(slot)
}

// insert adds a transaction to the side store.
func (l *Log) insert(chain Chain, tx txinfo.Tx) *entry {
	l.serial++
	e := &entry{Tx: tx, serial: l.serial}
	l.entries[tx.Hash] = e
	l.bytes += len(tx.Body)
	for _, slot := range tx.Slots {
		s := l.senders[slot.Signer]
		if s == nil {
			s = &sender{bySlot: map[txinfo.Slot][]*entry{}}
			s.read(chain, slot.Signer)
			l.senders[slot.Signer] = s
		}
		s.bySlot[slot] = append(s.bySlot[slot], e)
		s.txs++
		s.bytes += len(tx.Body)
	}
	l.move(e, Waiting)
	return e
}

// erase takes an entry out of every index.
func (l *Log) erase(e *entry) {
	l.unlink(e)
	delete(l.entries, e.Hash)
	l.bytes -= len(e.Body)
	for _, slot := range e.Slots {
		s := l.senders[slot.Signer]
		s.bySlot[slot] = slices.DeleteFunc(slices.Clone(s.bySlot[slot]), func(other *entry) bool { return other == e })
		if len(s.bySlot[slot]) == 0 {
			delete(s.bySlot, slot)
		}
		s.bytes -= len(e.Body)
		if s.txs--; s.txs == 0 {
			delete(l.senders, slot.Signer)
		}
	}
}

// ready reports whether each earlier sequence of an entry's signers has run, is
// queued or is stamped.
func (l *Log) ready(e *entry) bool {
	for _, slot := range e.Slots {
		if slot.Unordered || slot.Number <= l.senders[slot.Signer].next {
			continue
		}
		slot.Number--
		if !slices.ContainsFunc(l.at(slot), func(before *entry) bool { return before.state == Stamped }) {
			return false
		}
	}
	return true
}

// stamp stamps those of the entries that wait and are ready, and then whatever
// waited for them.
func (l *Log) stamp(at time.Time, entries ...*entry) {
	for work := slices.Clone(entries); len(work) > 0; work = work[1:] {
		e := work[0]
		if e.place == nil || e.state != Waiting || !l.ready(e) {
			continue
		}
		l.move(e, Stamped)
		e.stampMs = l.clock.stamp(at)
		for _, slot := range e.Slots {
			work = append(work, l.after(slot)...)
		}
	}
}

// unstamp moves an entry to the side store. Unless its sequence has been used,
// its signers' later sequences follow, even if a rival is stamped: they would
// otherwise be due and held, ahead of that rival, for ever. Those that are still
// ready are stamped anew, behind it.
func (l *Log) unstamp(e *entry, to State) {
	l.move(e, to)
	work := []*entry{e}
	for i := 0; i < len(work); i++ {
		for _, slot := range work[i].Slots {
			if slot.Number < l.senders[slot.Signer].next {
				continue
			}
			for _, later := range l.after(slot) {
				if later.state == Stamped {
					l.move(later, Waiting)
					work = append(work, later)
				}
			}
		}
	}
	l.stamp(l.clock.now(), work...)
}
