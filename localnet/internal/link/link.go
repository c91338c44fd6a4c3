// Package link carries the traffic between localnet nodes through proxies on
// loopback, so that it can be delayed and cut with no special rights.
//
// A link keeps every byte and its order. A cut link stalls, as TCP does in a
// partition, and delivers what it holds when it is healed.
package link

import (
	"context"
	"net"
	"sync"
	"time"
)

// Link joins two nodes. Its zero value is whole.
type Link struct {
	mu     sync.Mutex
	healed chan struct{} // nil unless the link is cut
}

// SetCut cuts or heals the link, for connections old and new.
func (l *Link) SetCut(cut bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case cut && l.healed == nil:
		l.healed = make(chan struct{})
	case !cut && l.healed != nil:
		close(l.healed)
		l.healed = nil
	}
}

// IsCut reports whether the link is cut.
func (l *Link) IsCut() bool { return l.gate() != nil }

func (l *Link) gate() <-chan struct{} {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.healed
}

// Route is one way of dialling across a link.
type Route struct {
	Target    string        // the address of the node that is dialled
	Out, Back time.Duration // one-way delays, towards Target and from it
}

// Serve forwards each connection of listener along route until ctx ends. It
// closes the listener, and returns once every connection is closed.
func (l *Link) Serve(ctx context.Context, listener net.Listener, route Route) {
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })()
	var conns sync.WaitGroup
	defer conns.Wait()
	for {
		near, err := listener.Accept()
		if err != nil {
			return
		}
		conns.Go(func() { l.bridge(ctx, near, route) })
	}
}

func (l *Link) bridge(ctx context.Context, near net.Conn, route Route) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	context.AfterFunc(ctx, func() { _ = near.Close() })
	far, err := dialPatiently(ctx, route.Target)
	if err != nil {
		return
	}
	context.AfterFunc(ctx, func() { _ = far.Close() })

	var ways sync.WaitGroup
	ways.Go(func() { l.carry(ctx, far, near, route.Out); cancel() })
	ways.Go(func() { l.carry(ctx, near, far, route.Back); cancel() })
	ways.Wait()
}

// dialPatiently waits a little for a node that is still starting. CometBFT
// would answer a refusal by sleeping for five to eight seconds.
func dialPatiently(ctx context.Context, address string) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	var dialer net.Dialer
	for {
		conn, err := dialer.DialContext(ctx, "tcp", address)
		if err == nil || !sleep(ctx, 100*time.Millisecond) {
			return conn, err
		}
	}
}
