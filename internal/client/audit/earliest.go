package audit

import (
	"context"
	"errors"

	"github.com/fairorder/fairchain/internal/client/proven"
)

// earliest finds the lowest height from which the node can prove every block.
// Blocks and state are pruned separately, each from the oldest up.
func (a *auditor) earliest(ctx context.Context, s proven.Span) (int64, error) {
	low, high := s.Earliest+1, s.Latest
	// A node that has the chain's first block needs nothing before it.
	first, err := a.node.Header(ctx, s.Earliest)
	if errors.Is(err, errUnreachable) {
		return 0, err
	}
	if err == nil && first.LastBlockID.IsZero() {
		if low = max(low, firstProvable); low > high {
			return s.Earliest, nil
		}
		if err := a.checker.probe(ctx, low); err == nil || errors.Is(err, errUnreachable) {
			return s.Earliest, err
		}
	}
	if err := a.checker.probe(ctx, high); err != nil {
		return 0, at(high, err)
	}
	for low < high {
		middle := low + (high-low)/2
		switch err := a.checker.probe(ctx, middle); {
		case errors.Is(err, errUnreachable):
			return 0, err
		case err != nil:
			low = middle + 1
		default:
			high = middle
		}
	}
	return high, nil
}
