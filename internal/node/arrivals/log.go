// Package arrivals is one node's record of the pending transactions: their
// bodies, and the order in which it stamped them.
//
// It promises that stamps never go back, that a transaction is stamped only
// behind the earlier sequences of its signers, and that whatever it accepted
// leaves with a recorded reason, never for want of room. It is local to a node,
// so no block's validity may depend on it.
package arrivals

import (
	"container/list"
	"sync"
	"time"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// Chain is the committed state, as the log needs it.
type Chain interface {
	// Sequence is the signer's first unused sequence.
	Sequence(signer string) uint64
	// Used reports whether a slot is used.
	Used(txinfo.Slot) bool
	// Queued reports whether a transaction in the queue has the slot.
	Queued(txinfo.Slot) bool
	// CheckBasic says why a transaction can no longer run, whatever its sequence.
	CheckBasic(txinfo.Tx) error
}

// Log is the arrival log with its side store. It is safe for concurrent use.
type Log struct {
	mu     sync.Mutex
	bounds Bounds
	clock  clock
	height int64 // of the last commit

	entries map[txinfo.Hash]*entry
	senders map[string]*sender
	stamped list.List // of *entry, by stamp
	side    list.List // of *entry, waiting or set aside, oldest first
	bytes   int
	serial  uint64

	history history
	reports [2]Reported // on the last two heights
}

type entry struct {
	txinfo.Tx
	state   State // Stamped, Waiting or SetAside
	place   *list.Element
	serial  uint64 // gives a fixed order to entries found through a map
	stampMs int64
	since   int64 // the committed height at which it took its state
	// misses counts the blocks in which it was reported and not due.
	misses, strikes uint32
	held            bool // by the last block
}

// New makes an empty log that stamps by the given clock.
func New(bounds Bounds, now func() time.Time) *Log {
	return &Log{
		bounds:  bounds,
		clock:   clock{now: now},
		entries: map[txinfo.Hash]*entry{},
		senders: map[string]*sender{},
		history: newHistory(),
	}
}

// Size counts the stamped entries, those in the side store, and their bytes.
func (l *Log) Size() (stamped, side, bytes int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.stamped.Len(), l.side.Len(), l.bytes
}

// Empty reports whether nothing is pending.
func (l *Log) Empty() bool {
	stamped, side, _ := l.Size()
	return stamped+side == 0
}

// Pending finds a transaction in the log or the side store.
func (l *Log) Pending(hash txinfo.Hash) (txinfo.Tx, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if e, ok := l.entries[hash]; ok {
		return e.Tx, true
	}
	return txinfo.Tx{}, false
}

// Body finds a pending transaction, or one whose body is still kept.
func (l *Log) Body(hash txinfo.Hash) (txinfo.Tx, bool) {
	if tx, ok := l.Pending(hash); ok {
		return tx, true
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.history.bodies.Peek(hash)
}

// Follows reports whether one of a transaction's signers has something pending.
func (l *Log) Follows(tx txinfo.Tx) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, slot := range tx.Slots {
		if l.senders[slot.Signer] != nil {
			return true
		}
	}
	return false
}

// Arrival is a stamped transaction.
type Arrival struct {
	txinfo.Tx
	TimeMs int64
	// Height was the last committed when it was stamped. Old is set once there is a later one.
	Height int64
	Old    bool
}

// Oldest lists up to limit stamped transactions, oldest first, without those
// that skip names. Skip may be nil, and must not call the log.
func (l *Log) Oldest(limit int, skip func(txinfo.Tx) bool) []Arrival {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.oldest(limit, skip)
}

// Cut is Oldest for a report. Every stamp so far is at or before the cutoff
// that it returns, and every later one will be after it.
func (l *Log) Cut(limit int, skip func(txinfo.Tx) bool) (arrivals []Arrival, cutoffMs int64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.oldest(limit, skip), l.clock.cut()
}

func (l *Log) oldest(limit int, skip func(txinfo.Tx) bool) []Arrival {
	arrivals := make([]Arrival, 0, min(limit, l.stamped.Len()))
	for at := l.stamped.Front(); at != nil && len(arrivals) < limit; at = at.Next() {
		if e := at.Value.(*entry); skip == nil || !skip(e.Tx) {
			arrivals = append(arrivals, Arrival{Tx: e.Tx, TimeMs: e.stampMs, Height: e.since, Old: e.since < l.height})
		}
	}
	return arrivals
}

func (l *Log) listOf(e *entry) *list.List {
	if e.state == Stamped {
		return &l.stamped
	}
	return &l.side
}

// move gives an entry a state, and puts it at the end of that state's list.
func (l *Log) move(e *entry, to State) {
	l.unlink(e)
	e.state, e.since, e.misses, e.strikes, e.held = to, l.height, 0, 0, false
	e.place = l.listOf(e).PushBack(e)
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
	l.eachSender(e, func(s *sender) {
		switch e.state {
		case Waiting:
			s.waiting += by
		case SetAside:
			s.aside += by
		default:
		}
	})
}
