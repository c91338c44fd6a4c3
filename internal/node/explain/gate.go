package explain

import (
	"context"
	"sync"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
)

const (
	// ABCI queries get one part in timeShare of the node's time, and may run
	// ahead of that by burst.
	timeShare = 4
	burst     = 3 * time.Second
)

// gate keeps explanations from crowding out consensus. Requests by gRPC take
// turns. One by ABCI query cannot wait, as it holds consensus up meanwhile, so
// it is refused while those before it have used more than their share.
type gate struct {
	now  func() time.Time
	turn chan struct{}

	mu sync.Mutex
	// paid is when the time used so far will have been earned.
	paid time.Time
}

func newGate() *gate { return &gate{now: time.Now, turn: make(chan struct{}, 1)} }

func (g *gate) enter(ctx context.Context) (leave func(), err error) {
	if _, byGRPC := metadata.FromIncomingContext(ctx); !byGRPC {
		return g.spend()
	}
	select {
	case g.turn <- struct{}{}:
		return func() { <-g.turn }, nil
	case <-ctx.Done():
		return nil, status.FromContextError(ctx.Err()).Err()
	}
}

func (g *gate) spend() (leave func(), err error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	began := g.now()
	if wait := g.paid.Sub(began.Add(timeShare * burst)); wait > 0 {
		return nil, status.Errorf(codes.ResourceExhausted, "this node is busy explaining: ask again in %s, or by gRPC", wait.Truncate(time.Second)+time.Second)
	}
	return func() {
		g.mu.Lock()
		defer g.mu.Unlock()
		if g.paid.Before(began) {
			g.paid = began
		}
		g.paid = g.paid.Add(timeShare * g.now().Sub(began))
	}, nil
}
