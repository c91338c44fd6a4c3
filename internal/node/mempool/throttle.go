package mempool

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/fairorder/fairchain/internal/node/metrics"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	peerPoll = 2 * time.Millisecond

	// A peer that never stops must not shut clients out. Once they have waited for
	// clientWait, peers get only peerShares times as long as the last client took.
	clientWait  = time.Second
	peerShares  = 8
	maxPeerTime = 50 * time.Millisecond

	// A client is refused if, after refuseAfter, maxLateClients others wait too.
	refuseAfter    = 2 * time.Second
	maxLateClients = 32

	// A client may go beside a peer for each passCost of time in which no peer was
	// being served. So a node that keeps up makes nobody wait, even in a burst.
	passCost  = 5 * time.Millisecond
	maxCredit = 32 * passCost
)

// throttle makes clients wait while peers have a backlog.
// A busy node that served both alike would take in transactions faster
// than its peers check them. Each validator's log would then begin with what only
// it has, and such entries fill reports without becoming due.
type throttle struct {
	// turn is held by the one client that is next, and guards peersUntil.
	turn       chan struct{}
	peersUntil time.Time
	waiting    atomic.Int64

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

// client returns when it may go, or refuses it. Clients go one at a time, so that
// more connections win no greater share.
func (p *throttle) client() (done func(), err error) {
	arrived := time.Now()
	if !p.takeTurn() {
		metrics.Rejected("log-full")
		return nil, types.ErrLogFull.Wrap("transactions arrive faster than this node can check them: try again later")
	}
	// It polls because a peer with a backlog is absent for an instant between any
	// two transactions, and a signal then would let every client in.
	for !p.pass() && (time.Since(arrived) < clientWait || time.Now().Before(p.peersUntil)) {
		time.Sleep(peerPoll)
	}
	began := time.Now()
	return func() {
		p.peersUntil = time.Now().Add(min(peerShares*time.Since(began), maxPeerTime))
		<-p.turn
	}, nil
}

// takeTurn gives up only in a crowd, so that a slow block alone refuses nobody.
func (p *throttle) takeTurn() bool {
	p.waiting.Add(1)
	patience := time.NewTimer(refuseAfter)
	defer patience.Stop()
	select {
	case p.turn <- struct{}{}:
	case <-patience.C:
		for crowd := p.waiting.Load(); crowd > maxLateClients; crowd = p.waiting.Load() {
			if p.waiting.CompareAndSwap(crowd, crowd-1) {
				return false
			}
		}
		p.turn <- struct{}{}
	}
	p.waiting.Add(-1)
	return true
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

// AwaitTurn throttles a client's transaction under flood. It is called in front of
// CometBFT's pool, since behind that clients and peers look alike and share a lock.
func (m *Mempool) AwaitTurn() (done func(), err error) {
	if v := m.state.Load(); v == nil || v.params.Rule() == ordering.None {
		return func() {}, nil
	}
	return m.throttle.client()
}

// ServePeer has clients wait for a peer's transactions under flood.
func (m *Mempool) ServePeer() (done func()) { return m.throttle.peer() }
