package load

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

// record is the life of one transaction. The tracker's lock guards it.
type record struct {
	hash          rpc.Hash
	sentAt, ranAt time.Time
	accepted      bool
	refusal       error
	// places has one entry, unless the transaction was in several blocks.
	places []rpc.Place
	ran    chan struct{}
}

// tracker matches what was sent with what the blocks hold.
type tracker struct {
	// height is that of the newest block seen.
	height atomic.Int64

	mu            sync.Mutex
	records       map[rpc.Hash]*record
	accepted, ran int
}

func newTracker() *tracker { return &tracker{records: map[rpc.Hash]*record{}} }

func (t *tracker) add(hash rpc.Hash) *record {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.records[hash] = &record{hash: hash, ran: make(chan struct{})}
	return t.records[hash]
}

// answered notes a node's answer, and reports whether the transaction is taken.
// One that is in a block was taken, whatever became of the answer.
func (t *tracker) answered(r *record, sentAt time.Time, err error) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(r.places) == 0 || r.sentAt.IsZero() {
		r.sentAt = sentAt
	}
	if r.refusal = err; err == nil {
		t.accept(r)
	}
	return r.accepted
}

func (t *tracker) accept(r *record) {
	if !r.accepted {
		r.accepted = true
		t.accepted++
	}
}

func (t *tracker) visit(block rpc.Block) bool {
	now := time.Now()
	t.height.Store(block.Height)
	t.mu.Lock()
	defer t.mu.Unlock()
	for i, tx := range block.Txs {
		r := t.records[rpc.HashOf(tx)]
		if r == nil {
			continue
		}
		if r.places = append(r.places, rpc.Place{Height: block.Height, Index: i}); len(r.places) == 1 {
			t.accept(r)
			t.ran++
			r.ranAt = now
			close(r.ran)
		}
	}
	return true
}

func (t *tracker) counts() (accepted, ran int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.accepted, t.ran
}

// drain waits until every accepted transaction has run, or none has for patience.
func (t *tracker) drain(ctx context.Context, patience time.Duration) error {
	last, since := -1, time.Now()
	for pause(ctx, 50*time.Millisecond) {
		accepted, ran := t.counts()
		if ran != last {
			last, since = ran, time.Now()
		}
		if ran == accepted || time.Since(since) > patience {
			return nil
		}
	}
	return ctx.Err()
}
