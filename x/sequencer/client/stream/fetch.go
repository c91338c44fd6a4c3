package stream

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/internal/client/rpc"
)

const (
	maxWidth = 16
	// smallAnswerBytes holds a transaction with the largest message. Only one
	// answer at a time may be larger.
	smallAnswerBytes = 1 << 20
	// findTimeout allows for such an answer.
	findTimeout = time.Minute
)

// fetch takes the backlog down by at least one message, or fails.
func (r *Reader) fetch(ctx context.Context, n *proven.Node) error {
	position := r.backlog.low.Count - 1
	records, searchErr := r.searchDown(ctx, n, position)
	if took, err := r.backlog.take(records); took || err != nil {
		return err
	}
	if errors.Is(searchErr, rpc.ErrUnreachable) {
		return searchErr
	}
	ctx, cancel := context.WithTimeout(ctx, findTimeout)
	defer cancel()
	records, err := placeOf(n.RPC, r.cfg.Namespace, position).find(ctx)
	if err != nil {
		return fmt.Errorf("it lacks message %d (%w): add a node that has it, or start at %d", position, err, position+1)
	}
	if took, err := r.backlog.take(records); took || err != nil {
		return err
	}
	return proven.Forged("its message %d is not the one that the chain's hash commits to", position)
}

// searchDown asks for several positions at once. The error is that of the first.
func (r *Reader) searchDown(ctx context.Context, n *proven.Node, first uint64) ([][]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	width := int(min(uint64(r.width), first+1-r.backlog.next))
	found, errs := make([][][]byte, width), make([]error, width)
	var searches sync.WaitGroup
	for i := range width {
		searches.Go(func() {
			found[i], _, errs[i] = placeOf(n.RPC.Within(smallAnswerBytes), r.cfg.Namespace, first-uint64(i)).inTransaction(ctx, "")
		})
	}
	searches.Wait()

	// One transaction can answer for many positions. Asking for each would fetch it as often.
	found = slices.DeleteFunc(found, func(records [][]byte) bool { return len(records) == 0 })
	found = slices.CompactFunc(found, func(a, b [][]byte) bool { return slices.Equal(a[0], b[0]) })
	if len(found) == width {
		r.width = min(2*r.width, maxWidth)
	} else {
		r.width = max(len(found), 1)
	}
	return slices.Concat(found...), errs[0]
}
