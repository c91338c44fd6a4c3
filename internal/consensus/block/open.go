package block

import (
	"fmt"
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// maxMoves is how many batches, or idle blocks, an opened transaction waits for
// an earlier sequence.
const maxMoves = 8

var errOutstanding = fmt.Errorf("its earlier sequence did not run within %d batches", maxMoves)

// open runs the head of the queue: first what is left of an opened batch, then
// each batch that the proposer unlocks, until something does not fit.
func (p *Plan) open(c Choices) error {
	q := p.Queue
	var declined *Item
	w := newPlacer(p.filter, func(item *Item) bool {
		if item.Origin.Batch = q.OpenHeight; item.Gas > p.gasLeft {
			return false
		}
		if !c.Open(item) {
			declined = item
			return false
		}
		return p.spend(item.Gas)
	})
	line, held := p.items(slices.Concat(q.Held, q.Open)), []*Item(nil)
	for sealedLeft := 2 * int(p.Params.MaxSealedTxs); ; {
		if line, held = p.runBatch(w, &q, line, held); len(line) > 0 || len(q.Shut) == 0 {
			break
		}
		// The first batch always opens, even if the limit has dropped since it was sealed.
		lock := state.Lock(q.Shut[0])
		if sealedLeft -= len(lock.Ciphertexts); sealedLeft < 0 && len(p.unlocks) > 0 {
			break
		}
		proof, ok, err := c.Unlock(q.Head, lock)
		if err != nil {
			return err
		} else if !ok {
			break
		}
		if line, err = p.unlock(w, q, proof); err != nil {
			return err
		}
		q.OpenHeight = q.Shut[0].Height
		q, held = q.Pop(), moveOn(w, held)
	}
	if len(p.Queue.Shut) == 0 {
		held = moveOn(w, held)
	}
	q.Open, q.Held = p.entries(line), p.entries(held)
	if !p.Rules.Origins {
		q.OpenHeight = 0
	}
	p.After, p.Opened, p.Dropped = q, w.placed, w.dropped
	return p.checkWhole(declined)
}

// checkWhole keeps a proposer that has read a batch from cutting it where it likes. With
// entries of its own that tell two blocks apart, each cut would be another outcome to
// choose from. It can still leave the batch shut, which is one choice, and shows.
func (p *Plan) checkWhole(declined *Item) error {
	if declined == nil || len(p.unlocks) == 0 || !p.Rules.WholeOpenings {
		return nil
	}
	size := Framed(len(declined.Body))
	for _, item := range p.Opened {
		size += Framed(len(item.Body))
	}
	for _, proof := range p.unlocks {
		size += Framed(len(proof))
	}
	if size <= p.Limits.OpenBytes {
		return reject("order", "it opens a batch and stops before %X, for which it has room", declined.Hash)
	}
	return nil
}

// runBatch is run, which also ends the open batch, ahead of what skipped evidence.
func (p *Plan) runBatch(w *placer, q *state.Queue, line, held []*Item) (left, stillHeld []*Item) {
	end := len(line)
	for end > 0 && line[end-1].Origin.Skipped {
		end--
	}
	if left, held = run(w, line[:end], held); len(left) > 0 {
		return slices.Concat(left, line[end:]), held
	}
	if q.OpenHeight != 0 {
		p.ends, q.OpenHeight = append(p.ends, BatchEnd{Batch: q.OpenHeight, After: len(w.placed)}), 0
	}
	return run(w, line[end:], held)
}

// run places a line. It returns what found no room, and what is held by now.
func run(w *placer, line, held []*Item) (left, stillHeld []*Item) {
	for i, item := range line {
		held = append(held, item)
		if unplaced := w.visit(item); unplaced != nil {
			left = slices.Concat(unplaced, line[i+1:])
			held = slices.DeleteFunc(held, func(h *Item) bool { return slices.Contains(unplaced, h) })
			break
		}
	}
	return left, slices.DeleteFunc(held, func(h *Item) bool { return h.Placed || h.dropped })
}

// moveOn carries held transactions over to the next batch, or drops them.
func moveOn(w *placer, held []*Item) []*Item {
	return slices.DeleteFunc(held, func(item *Item) bool {
		if item.Entry.Moves++; item.Entry.Moves <= maxMoves {
			return false
		}
		for _, slot := range item.Slots {
			w.waiting[slot] = slices.DeleteFunc(w.waiting[slot], func(other *Item) bool { return other == item })
		}
		delete(w.seen, item.Hash)
		w.drop(item, errOutstanding)
		return true
	})
}

func (p *Plan) item(entry types.Entry) *Item {
	return &Item{Tx: p.chain.Reader.Read(entry.Body), Entry: entry, Origin: originOf(entry)}
}

func (p *Plan) items(entries []types.Entry) (items []*Item) {
	for _, entry := range entries {
		items = append(items, p.item(entry))
	}
	return items
}

func (p *Plan) entries(items []*Item) (entries []types.Entry) {
	for _, item := range items {
		entry := item.Entry
		if !p.Rules.Origins {
			entry.FixedHeight = 0
		}
		entries = append(entries, entry)
	}
	return entries
}

// EarlyOpening reports whether the previous block sealed a batch, and whether this one opens it.
func (p *Plan) EarlyOpening() (sealed, opened bool) {
	shut := p.Queue.Shut
	sealed = len(shut) > 0 && shut[len(shut)-1].Height == p.Height-1
	return sealed, sealed && len(p.unlocks) == len(shut)
}
