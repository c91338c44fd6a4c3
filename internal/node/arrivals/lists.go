package arrivals

import (
	"container/list"
	"slices"
	"time"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

func (l *Log) listOf(e *entry) *list.List {
	if e.state == Stamped {
		return &l.stamped
	}
	return &l.side
}

// move gives an entry a state other than Stamped, at the end of the side store.
func (l *Log) move(e *entry, to State) {
	was := e.state
	l.link(e, to, nil)
	if to == Deferred {
		l.eachSender(e, func(s *sender) { s.deferEntry(e) })
	}
	if was == Stamped || was == "" {
		l.watch(Change{Tx: e.Tx})
	}
}

// giveStamp puts an entry among the stamped.
func (l *Log) giveStamp(e *entry, arrived time.Time) {
	before := l.overtakenBy(e, arrived)
	if e.arrived, e.stampMs = arrived, arrived.UnixMilli(); before == nil {
		e.stampMs = l.clock.stamp(arrived)
	}
	l.link(e, Stamped, before)
	l.watch(Change{Tx: e.Tx, StampMs: e.stampMs})
}

// maxOvertakers bounds the search of overtakenBy.
const maxOvertakers = 256

// overtakenBy finds the first of the entries that arrived after e, and were
// stamped while it was being checked. It returns nil unless e can go before them:
// no report may have passed its time, and none may be of its own signers.
func (l *Log) overtakenBy(e *entry, arrived time.Time) (first *list.Element) {
	ms, sharing := arrived.UnixMilli(), 0
	if ms <= l.clock.cutMs {
		return nil
	}
	for at, steps := l.stamped.Back(), 0; at != nil; at, steps = at.Prev(), steps+1 {
		other := at.Value.(*entry)
		if other.stampMs < ms {
			break
		}
		if other.stampMs == ms {
			sharing++
		} else if first = at; !other.arrived.After(arrived) || shareSigner(e, other) {
			return nil
		}
		if steps == maxOvertakers || sharing == stampsPerMs {
			return nil
		}
	}
	return first
}

func shareSigner(a, b *entry) bool {
	return slices.ContainsFunc(a.Slots, func(x txinfo.Slot) bool {
		return slices.ContainsFunc(b.Slots, func(y txinfo.Slot) bool { return x.Signer == y.Signer })
	})
}

func (l *Log) link(e *entry, to State, before *list.Element) {
	l.unlink(e)
	e.state, e.since, e.misses, e.strikes, e.held = to, l.height, 0, 0, false
	e.overdue, e.offered, e.forced = 0, false, false
	e.moves, e.priced = e.moves+1, e.priced && e.inLine()
	if before == nil {
		e.place = l.listOf(e).PushBack(e)
	} else {
		e.place = l.listOf(e).InsertBefore(e, before)
	}
	l.count(e, +1)
}

func (l *Log) unlink(e *entry) {
	if e.place == nil {
		return
	}
	l.listOf(e).Remove(e.place)
	e.place = nil
	l.count(e, -1)
}

func (l *Log) count(e *entry, by int) {
	load := LoadOf(e.Tx)
	if e.state == Stamped || e.state == Deferred && e.priced {
		l.backlog = l.backlog.Plus(int64(by), load)
	} else if e.state == Waiting {
		l.waiting += by
	}
	l.eachSender(e, func(s *sender) {
		switch e.state {
		case Stamped:
			if s.stamped = s.stamped.Plus(int64(by), load); by < 0 {
				l.noteRoom(s)
			}
		case Waiting:
			s.waiting += by
		case SetAside:
			s.aside += by
		default:
		}
	})
}
