package arrivals

import (
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// A report is signed before its block has run, so a recheck comes a block too late
// for whatever follows a transaction that empties its account. A signer therefore
// has stamps for only one block's worth at a time, its window, and the rest is
// deferred. That is no more than it could waste on a stock chain.
//
// What a signer has paid for during a burst widens its window by up to one more
// block, so that the burst need not pause while each block's reports come round.

// deferral is one of a sender's deferred entries, until that entry next moves.
type deferral struct {
	*entry
	moves uint64
}

func (d deferral) over() bool { return d.place == nil || d.entry.moves != d.moves }

func (s *sender) deferEntry(e *entry) {
	if len(s.deferred) > 2*s.txs {
		s.deferred = slices.DeleteFunc(slices.Clone(s.deferred), deferral.over)
	}
	s.deferred = append(s.deferred, deferral{e, e.moves})
}

func (l *Log) hasRoom(s *sender, e *entry) bool {
	ahead := s.stamped.Plus(1, s.queued)
	// A light carrier's deposit cannot be emptied behind its back.
	return ahead.Txs == 0 || e.Light != nil || ahead.Plus(1, LoadOf(e.Tx)).Fits(l.window.Plus(1, s.paid))
}

func (l *Log) inWindow(e *entry) bool {
	return !slices.ContainsFunc(e.Slots, func(slot txinfo.Slot) bool { return !l.hasRoom(l.senders[slot.Signer], e) })
}

// noteRoom marks a sender whose window may have opened.
func (l *Log) noteRoom(s *sender) {
	if len(s.deferred) > 0 && !s.freed {
		s.freed, l.freed = true, append(l.freed, s)
	}
}

// release stamps what now fits its signers' windows.
func (l *Log) release() {
	for _, s := range l.freed {
		s.freed = false
		for len(s.deferred) > 0 && s.deferred[0].over() {
			s.deferred = s.deferred[1:]
		}
		for _, d := range s.deferred {
			if d.over() {
				continue
			}
			if !l.hasRoom(s, d.entry) {
				break
			}
			l.stamp(l.clock.now(), d.entry)
		}
	}
	l.freed = nil
}

func (l *Log) setWindow(window Load) {
	if window == l.window {
		return
	}
	l.window = window
	for at := l.side.Front(); at != nil; at = at.Next() {
		l.eachSender(at.Value.(*entry), l.noteRoom)
	}
}
