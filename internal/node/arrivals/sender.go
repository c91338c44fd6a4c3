package arrivals

import (
	"math/big"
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
	// Each sequence from next up to free has an entry. Free is a hint, and may be too low.
	free uint64
	// cost is the sum of its light carriers' fees.
	cost big.Int

	// Its window: see window.go.
	stamped, queued, paid Load
	deferred              []deferral
	freed                 bool
}

func (s *sender) read(chain Chain, signer string) {
	s.used, s.queued, s.free = chain.Sequence(signer), chain.QueuedLoad(signer), 0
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
	e := &entry{Tx: tx, serial: l.serial, delay: chain.Delay(tx)}
	l.entries[tx.Hash] = e
	if len(l.taken) > 2*len(l.entries) {
		l.taken = slices.DeleteFunc(l.taken, func(e *entry) bool { return e.place == nil })
	}
	l.taken = append(l.taken, e)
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
		if tx.Light != nil {
			s.cost.Add(&s.cost, tx.Light.Fee)
		}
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
		s.bytes, s.free = s.bytes-len(e.Body), 0
		if e.Light != nil {
			s.cost.Sub(&s.cost, e.Light.Fee)
		}
		if s.txs--; s.txs == 0 {
			delete(l.senders, slot.Signer)
		}
	}
	l.watch(Change{Tx: e.Tx, Gone: true})
	e.Body = nil // the lists that still name it must not keep that alive
}

// follows reports whether each earlier sequence of an entry's signers has run, is
// queued, or has an entry that passes the test.
func (l *Log) follows(e *entry, test func(*entry) bool) bool {
	for _, slot := range e.Slots {
		if slot.Unordered || slot.Number <= l.senders[slot.Signer].next {
			continue
		}
		slot.Number--
		if !slices.ContainsFunc(l.at(slot), test) {
			return false
		}
	}
	return true
}

func (e *entry) isStamped() bool { return e.state == Stamped }

// stamp moves on those of the entries whose earlier sequences are here, and then
// whatever waited for them: to a stamp, or else to wait for a delay or their signer's window.
func (l *Log) stamp(at time.Time, entries ...*entry) {
	l.endDelays()
	l.advance(at, entries...)
}

func (l *Log) advance(at time.Time, entries ...*entry) {
	for work := slices.Clone(entries); len(work) > 0; work = work[1:] {
		switch e := work[0]; {
		case e.place == nil || e.state != Waiting && e.state != Deferred || e.delayed():
			continue
		case (e.delay == 0 || e.state == Deferred) && l.follows(e, (*entry).isStamped) && (e.forced || l.inWindow(e)):
			l.giveStamp(e, at)
		case e.state == Waiting && l.follows(e, (*entry).inLine):
			l.move(e, Deferred)
			l.startDelay(e, at)
		default:
			continue
		}
		for _, slot := range work[0].Slots {
			work = append(work, l.after(slot)...)
		}
	}
}

// force stamps an entry beyond its signer's window, and reports whether it had to.
func (l *Log) force(e *entry, at time.Time) bool {
	if e.state != Deferred || !l.follows(e, (*entry).isStamped) {
		return false
	}
	if e.delayed() {
		e.forced = !l.inWindow(e)
		return e.forced
	}
	l.giveStamp(e, at)
	return true
}

// unstamp takes an entry out of line. Unless its sequence has been used, its
// signers' later sequences follow, even if a rival is stamped: they would
// otherwise be due and held, ahead of that rival, for ever. Those that can are
// stamped anew, behind it.
func (l *Log) unstamp(e *entry, to State) {
	l.move(e, to)
	work := []*entry{e}
	for i := 0; i < len(work); i++ {
		for _, slot := range work[i].Slots {
			if slot.Number < l.senders[slot.Signer].next {
				continue
			}
			for _, later := range l.after(slot) {
				if later.inLine() {
					l.move(later, Waiting)
					work = append(work, later)
				}
			}
		}
	}
	l.stamp(l.clock.now(), work...)
}
