package arrivals

import (
	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/fairorder/fairchain/internal/txinfo"
)

// State is where a transaction stands on this node.
type State string

// The states. The first three are pending.
const (
	Stamped  State = "stamped"
	Waiting  State = "waiting"
	SetAside State = "set aside"
	Queued   State = "queued"
	Ran      State = "ran"
	Dropped  State = "dropped"
)

// Status is what this node knows of a transaction.
type Status struct {
	State State
	// Height is the committed height at which it took that state.
	Height int64
	// Reason says why it was dropped.
	Reason string
	// StampMs and Held apply while it is stamped.
	StampMs int64
	Held    bool
}

// Status describes a transaction that is pending, or that left the log lately.
func (l *Log) Status(hash txinfo.Hash) (Status, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if e, ok := l.entries[hash]; ok {
		return Status{State: e.state, Height: e.since, StampMs: e.stampMs, Held: e.held}, true
	}
	return l.past.outcomes.Peek(hash)
}

const (
	outcomesKept   = 1 << 15
	reasonRunes    = 500
	sparesKept     = 1 << 13
	spareBytesKept = 32 << 20
)

// past remembers how transactions left, and the bodies of those that lost to a
// rival or were dropped. Reports already cast may still make these due, and a
// proposer that has the body need not end its block there.
type past struct {
	outcomes   *simplelru.LRU[txinfo.Hash, Status]
	spares     *simplelru.LRU[txinfo.Hash, txinfo.Tx]
	spareBytes *int
}

func newPast() past {
	p := past{spareBytes: new(int)}
	// NewLRU fails only for a size below one.
	p.outcomes, _ = simplelru.NewLRU[txinfo.Hash, Status](outcomesKept, nil)
	p.spares, _ = simplelru.NewLRU(sparesKept, func(_ txinfo.Hash, tx txinfo.Tx) { *p.spareBytes -= len(tx.Body) })
	return p
}

func (p past) keep(tx txinfo.Tx) {
	if p.spares.Contains(tx.Hash) {
		return
	}
	p.spares.Add(tx.Hash, tx)
	for *p.spareBytes += len(tx.Body); *p.spareBytes > spareBytesKept; {
		p.spares.RemoveOldest()
	}
}
