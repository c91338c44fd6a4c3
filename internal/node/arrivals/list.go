package arrivals

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// Listed is a pending transaction.
type Listed struct {
	txinfo.Tx
	Status Status
	// Serial rises in the order in which the log took its entries.
	Serial uint64
}

// List gives up to limit entries from a serial on, of one signer or, if that is empty, of all.
func (l *Log) List(signer string, from uint64, limit int) (page []Listed, total int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	var entries []*entry
	if s := l.senders[signer]; s != nil {
		for _, rivals := range s.bySlot {
			entries = append(entries, rivals...)
		}
		entries = slices.DeleteFunc(entries, func(e *entry) bool { return e.serial < from })
		slices.SortFunc(entries, func(a, b *entry) int { return cmp.Compare(a.serial, b.serial) })
		entries, total = entries[:min(len(entries), limit)], s.txs
	} else if signer == "" {
		entries, total = l.from(from, limit), len(l.entries)
	}
	for _, e := range entries {
		page = append(page, Listed{e.Tx, e.status(), e.serial})
	}
	return page, total
}

// FreeSequence is the first of a signer's sequences, from the given one on, that no entry has.
func (l *Log) FreeSequence(signer string, from uint64) uint64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	s := l.senders[signer]
	if s == nil {
		return from
	}
	hinted := from == s.next
	if hinted {
		from = max(from, s.free)
	}
	for len(s.bySlot[txinfo.Slot{Signer: signer, Number: from}]) > 0 {
		from++
	}
	if hinted {
		s.free = from
	}
	return from
}

// Rivals lists the entries that have one of a transaction's sequences or nonces.
func (l *Log) Rivals(tx txinfo.Tx) (rivals []txinfo.Hash) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, slot := range tx.Slots {
		for _, e := range l.at(slot) {
			rivals = append(rivals, e.Hash)
		}
	}
	return rivals
}

// Cost is the sum of the fees of the light carriers that are pending for one signer.
func (l *Log) Cost(signer string) *big.Int {
	l.mu.Lock()
	defer l.mu.Unlock()
	if s := l.senders[signer]; s != nil {
		return new(big.Int).Set(&s.cost)
	}
	return new(big.Int)
}
