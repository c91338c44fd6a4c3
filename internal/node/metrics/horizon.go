package metrics

import (
	"sync/atomic"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// orderedToMs is the time up to which blocks have ordered arrivals, or 0.
var orderedToMs atomic.Int64

// Horizon records every committed block, with its plan or nil. A block with too
// few reports has no horizon, so the last one stands and the lag grows.
func Horizon(plan *block.Plan) {
	if stalled.Set(0); plan != nil && plan.Stalled {
		stalled.Set(1)
	}
	if plan == nil || plan.Params.Rule() == ordering.None {
		orderedToMs.Store(0)
		horizonLag.Set(0)
		return
	}
	nowMs := plan.Time.UnixMilli()
	switch {
	case plan.Order.HasHorizon:
		orderedToMs.Store(plan.Order.HorizonMs)
	case plan.Quorum(), orderedToMs.Load() == 0: // a voting rule has no times
		orderedToMs.Store(nowMs)
	}
	horizonLag.Set(float64(nowMs-orderedToMs.Load()) / 1000)
}
