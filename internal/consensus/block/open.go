package block

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/threshold"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// maxMoves is how many batches, or idle blocks, an opened transaction waits for
// an earlier sequence.
const maxMoves = 8

var (
	errKeyLost       = errors.New("its key was lost, and it was never read")
	errGarbled       = errors.New("it does not decrypt")
	errNestedCarrier = errors.New("a sealed transaction cannot be a carrier")
	errOutstanding   = fmt.Errorf("its earlier sequence did not run within %d batches", maxMoves)
)

// open runs the head of the queue: first what is left of an opened batch, then
// each batch that the proposer unlocks, until something does not fit.
func (p *Plan) open(c Choices) error {
	w := newPlacer(p.filter, func(item *Item) bool { return item.Gas <= p.gasLeft && c.Open(item) && p.spend(item.Gas) })
	q := p.Queue
	line, held := p.items(slices.Concat(q.Held, q.Open)), []*Item(nil)
	for sealedLeft := 2 * int(p.Params.MaxSealedTxs); ; {
		if line, held = run(w, line, held); len(line) > 0 || len(q.Shut) == 0 {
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
		q, held = q.Pop(), moveOn(w, held)
	}
	if len(p.Queue.Shut) == 0 {
		held = moveOn(w, held)
	}
	q.Open, q.Held = entries(line), entries(held)
	p.After, p.Opened, p.Dropped = q, w.placed, w.dropped
	return nil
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

type unlocking struct {
	batch uint64
	proof string
}

// unlock decrypts the head batch and fixes its order.
func (p *Plan) unlock(w *placer, q state.Queue, proof []byte) ([]*Item, error) {
	batch, key := q.Shut[0], unlocking{q.Head, string(proof)}
	opened, ok := p.opened[key]
	if !ok {
		var err error
		if opened, err = p.chain.Store.Keys.Open(p.ctx, state.Lock(batch), proof); err != nil {
			return nil, reject("unlock", "the batch of height %d: %w", batch.Height, err)
		}
		p.opened[key] = opened
	}
	p.unlocks = append(p.unlocks, proof)
	var items []*Item
	sealed := 0
	for _, entry := range batch.Entries {
		if len(entry.Ciphertext) == 0 {
			items = append(items, p.item(entry))
			continue
		}
		plaintext, lost := opened.Plaintexts[sealed], opened.Lost[sealed]
		sealed++
		if item := p.unseal(w, entry, plaintext, lost); item != nil {
			items = append(items, item)
		}
	}
	if !opened.Shuffled {
		return items, nil
	}
	p.Beacons = append(p.Beacons, types.Beacon{Round: uint64(batch.Height), KeyId: batch.KeyId, Signature: opened.Signature})
	return shuffle(items, opened.Seed), nil
}

func (p *Plan) unseal(w *placer, entry types.Entry, plaintext []byte, lost bool) *Item {
	if lost || len(plaintext) == 0 {
		why := errGarbled
		if lost {
			why = errKeyLost
		}
		w.dropped = append(w.dropped, Drop{CarrierHash: entry.CarrierHash, Reason: why})
		return nil
	}
	item := p.item(types.Entry{Body: plaintext, CarrierHash: entry.CarrierHash})
	if item.Light != nil { // only a batch takes one
		item.Tx = txinfo.Undecodable(item.Hash, item.Body)
	}
	p.Unsealed = append(p.Unsealed, item)
	switch {
	case item.Carrier:
		w.drop(item, errNestedCarrier)
	case item.Gas > entry.GasLimit:
		w.drop(item, fmt.Errorf("it asks for %d gas, and its carrier declared %d", item.Gas, entry.GasLimit))
	default:
		return item
	}
	return nil
}

// shuffle permutes a batch, and then deals each sender's transactions into that
// sender's places by sequence. Every order that keeps the sequences is equally
// likely. A transaction with several signers counts for its first; the placer
// holds it for the others.
func shuffle(items []*Item, seed [32]byte) []*Item {
	out := make([]*Item, len(items))
	bySender := map[string][]*Item{}
	sender := func(item *Item) (string, bool) {
		if item.Flaw != nil || item.Unordered {
			return "", false
		}
		return item.Slots[0].Signer, true
	}
	for place, i := range threshold.Permutation(seed, len(items)) {
		out[place] = items[i]
		if s, ok := sender(items[i]); ok {
			bySender[s] = append(bySender[s], items[i])
		}
	}
	for _, own := range bySender { // each list is sorted by itself, so map order has no effect
		slices.SortStableFunc(own, func(a, b *Item) int { return cmp.Compare(a.Slots[0].Number, b.Slots[0].Number) })
	}
	for place, item := range out {
		if s, ok := sender(item); ok {
			out[place], bySender[s] = bySender[s][0], bySender[s][1:]
		}
	}
	return out
}

func (p *Plan) item(entry types.Entry) *Item {
	return &Item{Tx: p.chain.Reader.Read(entry.Body), Entry: entry}
}

func (p *Plan) items(entries []types.Entry) (items []*Item) {
	for _, entry := range entries {
		items = append(items, p.item(entry))
	}
	return items
}

func entries(items []*Item) (entries []types.Entry) {
	for _, item := range items {
		entries = append(entries, item.Entry)
	}
	return entries
}

// EarlyOpening reports whether the previous block sealed a batch, and whether this one opens it.
func (p *Plan) EarlyOpening() (sealed, opened bool) {
	shut := p.Queue.Shut
	sealed = len(shut) > 0 && shut[len(shut)-1].Height == p.Height-1
	return sealed, sealed && len(p.unlocks) == len(shut)
}
