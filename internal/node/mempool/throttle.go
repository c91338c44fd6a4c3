package mempool

import (
	"sync"
	"time"
)

const (
	// maxClientWait keeps a peer that never stops from shutting clients out.
	maxClientWait = time.Second
	peerPoll      = 2 * time.Millisecond

	// A client may go beside a peer for each passCost of time in which no peer was
	// being served. So a node that keeps up makes nobody wait, even in a burst.
	passCost  = 5 * time.Millisecond
	maxCredit = 32 * passCost
)

// throttle makes clients wait while peers have a backlog, under the app
// mempool. A busy node that served both alike would take in transactions faster
// than its peers check them. Each validator's log would then begin with what only
// it has, and such entries fill reports without becoming due.
type throttle struct {
	// turn is held by the one client that is next.
	turn chan struct{}

	mu        sync.Mutex
	peers     int
	idleSince time.Time
	credit    time.Duration
}

func newThrottle() *throttle {
	return &throttle{turn: make(chan struct{}, 1), idleSince: time.Now()}
}

func (p *throttle) peer() (done func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.peers++; p.peers == 1 {
		p.credit = min(p.credit+time.Since(p.idleSince), maxCredit)
	}
	return func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.peers, p.idleSince = p.peers-1, time.Now()
	}
}

// client returns when it may go, or at the deadline. It polls because a peer with
// a backlog is absent for an instant between any two transactions, and a signal
// then would let every client in.
func (p *throttle) client(deadline <-chan time.Time) (done func()) {
	select {
	case p.turn <- struct{}{}:
	case <-deadline:
		return func() {}
	}
	done = func() { <-p.turn }
	for !p.pass() {
		select {
		case <-time.After(peerPoll):
		case <-deadline:
			return done
		}
	}
	return done
}

func (p *throttle) pass() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.peers == 0 {
		return true
	}
	if p.credit < passCost {
		return false
	}
	p.credit -= passCost
	return true
}
