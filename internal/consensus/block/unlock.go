package block

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/threshold"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

var (
	errKeyLost       = errors.New("its key was lost, and it was never read")
	errGarbled       = errors.New("it does not decrypt")
	errNestedCarrier = errors.New("a sealed transaction cannot be a carrier")
)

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
	var items, skipped []*Item
	sealed := 0
	for _, entry := range batch.Entries {
		if entry.FixedHeight = batch.Height; entry.Skipped {
			skipped = append(skipped, p.item(entry))
			continue
		}
		if len(entry.Ciphertext) == 0 {
			items = append(items, p.item(entry))
			continue
		}
		plaintext, lost := opened.Plaintexts[sealed], opened.Lost[sealed]
		sealed++
		if item := p.unseal(w, batch, entry, plaintext, lost); item != nil {
			items = append(items, item)
		}
	}
	if opened.Shuffled {
		p.Beacons = append(p.Beacons, types.Beacon{Round: uint64(batch.Height), KeyId: batch.KeyId, Signature: opened.Signature})
		items = shuffle(items, opened.Seed)
	}
	return append(items, skipped...), nil
}

func (p *Plan) unseal(w *placer, batch types.Batch, entry types.Entry, plaintext []byte, lost bool) *Item {
	if lost || len(plaintext) == 0 {
		why := errGarbled
		if lost {
			why = errKeyLost
		}
		w.dropped = append(w.dropped, Drop{CarrierHash: entry.CarrierHash, Reason: why})
		return nil
	}
	item := p.item(types.Entry{Body: plaintext, CarrierHash: entry.CarrierHash, AgreedMs: entry.AgreedMs, FixedHeight: entry.FixedHeight})
	if item.Light != nil { // only a batch takes one
		item.Tx = txinfo.Undecodable(item.Hash, item.Body)
	}
	p.Unsealed = append(p.Unsealed, item)
	switch {
	case item.Carrier:
		w.drop(item, errNestedCarrier)
	case item.Gas > entry.GasLimit:
		w.drop(item, fmt.Errorf("it asks for %d gas, and its carrier declared %d", item.Gas, entry.GasLimit))
	case entry.Light && item.TimesOutNear(batch.Height, time.UnixMilli(batch.TimeMs)):
		w.drop(item, txinfo.ErrNearTimeout)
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
