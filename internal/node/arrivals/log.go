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
	// Window is how much one signer may have stamped or queued.
	Window() Load
	// QueuedLoad is what a signer has in the queue.
	QueuedLoad(signer string) Load
	// Delay is that of a transaction's class.
	Delay(txinfo.Tx) time.Duration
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
	side    list.List // of *entry in any other state, oldest first
	// taken has the entries by serial, and some that have left.
	taken   []*entry
	serial  uint64
	swept   uint64 // the serial at which the last sweep ended
	bytes   int
	waiting int
	// backlog is that of the stamped, and of the deferred that are priced.
	backlog Load

	window Load
	freed  []*sender
	delays delays

	history history
	reports [2]Reported // on the last two heights
	watch   func(Change)
}

type entry struct {
	txinfo.Tx
	state   State // Stamped, Deferred, Waiting or SetAside
	place   *list.Element
	serial  uint64 // gives a fixed order to entries found through a map
	moves   uint64
	arrived time.Time
	stampMs int64
	since   int64 // the committed height at which it took its state
	checked int64 // the committed height at which it was last rechecked
	spared  bool  // one recheck, which no entry is twice
	// misses counts the blocks in which it was reported and not due.
	misses, strikes uint32
	held            bool // by the last block
	// overdue counts the blocks in a row in which the reports should have made it due.
	overdue uint32
	offered bool // by a block, since it was stamped
	// Its class's delay starts once it is in line, and ends at readyAt.
	delay   time.Duration
	readyAt time.Time
	// forced lets it go beyond its signer's window once its delay is over.
	forced bool
	// priced is set if it was in line from the start, and so met the price of the backlog that it joined.
	priced bool
}

func (e *entry) inLine() bool { return e.state == Stamped || e.state == Deferred }

// New makes an empty log that stamps by the given clock.
func New(bounds Bounds, now func() time.Time) *Log {
	return &Log{
		bounds:  bounds,
		clock:   clock{read: now},
		window:  Unlimited,
		watch:   func(Change) {},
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

// Backlog is what would run if nothing more arrived. What came in behind a gap counts
// only once it is stamped, or closing one gap could raise the price without limit.
func (l *Log) Backlog() Load {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.backlog
}

// Now is the log's time, which never goes back.
func (l *Log) Now() time.Time {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.clock.now()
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
	l.endDelays()
	return l.oldest(limit, skip)
}

// Cut is Oldest for a report. Every stamp so far is at or before the cutoff
// that it returns, and every later one will be after it.
func (l *Log) Cut(limit int, skip func(txinfo.Tx) bool) (arrivals []Arrival, cutoffMs int64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	cutAt := l.endDelays()
	return l.oldest(limit, skip), l.clock.cut(cutAt)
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
