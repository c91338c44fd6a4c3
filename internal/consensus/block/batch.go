package block

import (
	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// selectBatch makes the batch: the longest prefix of the order that the proposer has
// bodies for and that fits.
func (p *Plan) selectBatch(c Choices) error {
	// Nothing overtakes a waiting batch, even once shuffle and blind are off.
	p.Queued = p.locking || !p.After.Empty()
	place := p.runNow
	if p.Queued {
		var err error
		if place, err = p.queueRoom(); err != nil {
			return err
		}
	}
	w := newPlacer(p.filter, place)
	for _, item := range p.Opened {
		w.markAhead(item.Tx)
	}
	for entry := range p.After.Plain() {
		tx := p.chain.Reader.Read(entry.Body)
		if entry.Skipped {
			tx.Info = &txinfo.Info{Hash: tx.Hash}
		}
		w.markAhead(tx)
	}
	if p.filter.FarTimeouts {
		w.veto = p.nearTimeout
	}

	order, ruled := p.Order.Due, p.Params.Rule() != ordering.None
	if !ruled {
		order = c.Pick()
	}
	var visited []*Item
	for i, hash := range order {
		if w.light.bad == maxBadCarriers {
			p.Left, p.refused = order[i:], true
			break
		}
		tx, ok := c.Body(hash)
		if !ok {
			p.Left = order[i:]
			break
		}
		item := &Item{Tx: tx, Origin: Origin{Height: p.Height}}
		if !p.Queued {
			item.Origin.Batch = p.Height
		}
		if i < len(p.Order.TimesMs) {
			item.Origin.AgreedMs = p.Order.TimesMs[i]
		}
		unplaced := w.visit(item)
		if len(unplaced) > 0 && unplaced[0] == item {
			p.Left, p.refused = order[i:], true
			break
		}
		if visited = append(visited, item); len(unplaced) > 0 {
			p.Left, p.refused = order[i+1:], true
			break
		}
	}
	p.Batch = w.placed
	// A proposer that picks the batch simply leaves out what cannot run.
	if ruled {
		p.passOver(visited, w.dropped)
	}
	p.addSkipped(w, c)
	return nil
}

func (p *Plan) runNow(item *Item) bool { return item.Gas <= p.gasLeft && p.spend(item.Gas) }

func (p *Plan) nearTimeout(item *Item) error {
	if !item.Carrier && item.TimesOutNear(p.Height, p.Time) {
		return txinfo.ErrNearTimeout
	}
	return nil
}

func (p *Plan) passOver(visited []*Item, dropped []Drop) {
	p.Dropped = append(p.Dropped, dropped...)
	for _, item := range visited {
		if item.Placed {
			continue
		}
		p.passed = append(p.passed, item.Body)
		if !item.dropped {
			p.Held = append(p.Held, item.Tx)
		}
	}
}

// queueRoom bounds a batch that joins the queue: by what one block can run, by
// the shares that one vote can carry, and by the room left in the queue.
func (p *Plan) queueRoom() (func(*Item) bool, error) {
	bytesLeft, gasLeft, sealedLeft := min(p.Limits.BatchBytes, p.Limits.QueueBytes-p.After.Bytes()), p.Limits.Gas, 0
	if len(p.After.Shut) >= state.MaxBatches {
		bytesLeft = 0
	}
	p.queueFull = bytesLeft < p.Limits.TxBytes
	if p.locking && p.Params.Blind {
		var err error
		if p.chunking, err = p.chain.Store.Keys.Chunking(p.ctx, p.Limits.ShareBytes, p.Rules.SizeChunks); err != nil {
			return nil, err
		}
		sealedLeft = min(p.chunking.MaxCiphertexts(), int(p.Params.MaxSealedTxs))
	}
	return func(item *Item) bool {
		if len(item.Body) > bytesLeft || item.Gas > gasLeft {
			return false
		}
		if item.Carrier {
			// An SDK carrier runs now, beside what this block opens.
			if sealedLeft == 0 || item.SDKCarrier() && !p.runNow(item) {
				return false
			}
			sealedLeft--
			p.queueFull = p.queueFull || sealedLeft == 0
		}
		bytesLeft, gasLeft = bytesLeft-len(item.Body), gasLeft-item.Gas
		p.queueFull = p.queueFull || gasLeft < p.Limits.Gas/2 || bytesLeft < p.Limits.BatchBytes/2
		return true
	}, nil
}
