package arrivals

import (
	"fmt"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// State is where a transaction stands on this node.
type State string

// The states. The first four are pending.
const (
	Stamped  State = "stamped"
	Deferred State = "deferred"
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
	// Delay is set while it waits for that of its class to end.
	Delay time.Duration
	// Light is set for a light carrier that has left the log.
	Light bool
}

// Describe gives the word and the reason that queries show for a transaction that has yet to run.
func (s Status) Describe() (state, reason string) {
	switch {
	case s.State == Stamped && s.Held:
		return "held", "it is due, but its signer has an earlier sequence outstanding"
	case s.State == Stamped:
		return "pending", "this node has stamped it, and no block has taken it yet"
	case s.Delay > 0:
		return "waiting", fmt.Sprintf("its class has a delay of %s, and this node stamps it once that is over", s.Delay)
	case s.State == Deferred:
		return "waiting", "its signer has a whole block's worth or a delayed transaction ahead of it, and this node stamps it after that"
	case s.State == Waiting:
		return "waiting", "this node stamps it once it has its signer's earlier sequences"
	case s.State == SetAside:
		return "set-aside", "too few validators had it and this node's report was full, so the node gave up its stamp; it offers the body when it proposes"
	case s.State == Queued:
		return "queued", "its batch waits for the validators' shares, or for room in a block"
	}
	return "", ""
}

// Status describes a transaction that is pending, or that left the log lately.
func (l *Log) Status(hash txinfo.Hash) (Status, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.endDelays()
	if e, ok := l.entries[hash]; ok {
		return e.status(), true
	}
	return l.history.outcomes.Peek(hash)
}

func (e *entry) status() Status {
	s := Status{State: e.state, Height: e.since, StampMs: e.stampMs, Held: e.held}
	if e.delayed() {
		s.Delay = e.delay
	}
	return s
}

const (
	outcomesKept  = 1 << 15
	reasonRunes   = 500
	bodiesKept    = 1 << 13
	bodyBytesKept = 32 << 20
)

// history remembers how transactions left, and the bodies of those that lost to a
// rival or were dropped. Reports already cast may still make these due, and a
// proposer that has the body need not end its block there.
type history struct {
	outcomes  *simplelru.LRU[txinfo.Hash, Status]
	bodies    *simplelru.LRU[txinfo.Hash, txinfo.Tx]
	bodyBytes *int
}

func newHistory() history {
	p := history{bodyBytes: new(int)}
	// NewLRU fails only for a size below one.
	p.outcomes, _ = simplelru.NewLRU[txinfo.Hash, Status](outcomesKept, nil)
	p.bodies, _ = simplelru.NewLRU(bodiesKept, func(_ txinfo.Hash, tx txinfo.Tx) { *p.bodyBytes -= len(tx.Body) })
	return p
}

func (p history) keep(tx txinfo.Tx) {
	if p.bodies.Contains(tx.Hash) {
		return
	}
	p.bodies.Add(tx.Hash, tx)
	for *p.bodyBytes += len(tx.Body); *p.bodyBytes > bodyBytesKept; {
		p.bodies.RemoveOldest()
	}
}
