package voter

import (
	"time"

	"cosmossdk.io/log/v2"

	"github.com/fairorder/fairchain/internal/node/metrics"
)

// maxClockOffset is how far from the other validators a clock may be before its
// log says so. Precommits for one block are seldom this far apart.
const maxClockOffset = 5 * time.Second

// ClockWatch notices a wrong clock. It is not safe for concurrent use.
type ClockWatch struct {
	Now    func() time.Time
	Logger log.Logger

	// When this node last precommitted.
	height int64
	at     time.Time
}

// Check is called at each precommit. It compares the one before with this block's
// time, which is the median of all validators' clocks at that same moment.
func (w *ClockWatch) Check(height int64, blockTime time.Time) {
	now := w.Now()
	if w.height == height-1 && w.height > 0 {
		offset := w.at.Sub(blockTime)
		metrics.ClockOffset.Set(offset.Seconds())
		if offset.Abs() > maxClockOffset {
			w.Logger.Error("this node's clock differs from the other validators'; under median it counts as one fault until it is set", "offset", offset.String())
		}
	}
	if back := w.at.Round(0).Sub(now.Round(0)); back > 0 {
		w.Logger.Error("this node's clock stepped back; its stamps stand still, and under median it counts as one fault, until the clock catches up", "by", back.String())
	}
	w.height, w.at = height, now
}
