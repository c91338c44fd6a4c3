package txinfo

import (
	"fmt"
	"time"
)

// The proposer that could open a batch can read it and leave it shut. A timeout
// that fell in its turn would let it choose then whether its own transaction runs.
// So a timeout must lie this far beyond the block that seals the batch.
const (
	TimeoutMarginBlocks = 10
	TimeoutMargin       = 30 * time.Second
)

// ErrNearTimeout is why such a transaction is dropped.
var ErrNearTimeout = fmt.Errorf("its timeout is under %d blocks or %s after its batch was sealed, which would let the opener choose whether it runs",
	TimeoutMarginBlocks, TimeoutMargin)

// TimesOutNear reports whether the timeout is too near the block of this height and time.
func (i *Info) TimesOutNear(height int64, at time.Time) bool {
	return i.TimeoutHeight > 0 && i.TimeoutHeight < uint64(height)+TimeoutMarginBlocks ||
		!i.TimeoutTime.IsZero() && i.TimeoutTime.Before(at.Add(TimeoutMargin))
}
