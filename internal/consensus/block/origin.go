package block

import "github.com/fairorder/fairchain/x/fairorder/types"

// Origin says how a transaction came by its place.
type Origin struct {
	// Batch names the batch that it runs in by the height that took that batch. It is
	// zero outside any. Height is the one that took the transaction, which is earlier if it was held.
	Batch, Height int64
	// AgreedMs is its agreed time, or its carrier's, under median.
	AgreedMs        int64
	Sealed, Skipped bool
}

// BatchEnd is the point in a block's Run at which a batch is over.
type BatchEnd struct {
	Batch int64
	// After is how many transactions run before that.
	After int
}

func originOf(entry types.Entry) Origin {
	return Origin{Height: entry.FixedHeight, AgreedMs: entry.AgreedMs, Sealed: len(entry.CarrierHash) > 0, Skipped: entry.Skipped}
}

// BatchEnds lists them in order.
func (p *Plan) BatchEnds() []BatchEnd {
	if p.Queued || len(p.Batch) == 0 {
		return p.ends
	}
	return append(p.ends[:len(p.ends):len(p.ends)], BatchEnd{Batch: p.Height, After: len(p.Opened) + len(p.Batch)})
}
