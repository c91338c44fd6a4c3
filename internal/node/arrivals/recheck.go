package arrivals

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// These keep the work after a commit from growing with the backlog.
const (
	// recheckBatch is how many entries Head gives out at a time.
	recheckBatch = 256
	// sweepTxs is how many of all the entries each commit looks at, in turn.
	sweepTxs = 512
	// minSpared is the least that is worth sparing a recheck.
	minSpared = 128
)

// spare excuses from this commit's recheck a long report that is already signed,
// if the next block can take all of it: a failure would be found too late to keep
// anything out. Its fees then go uncounted for one block, as the queue's do, which
// gives an attacker less than a transfer that empties its account would.
func (l *Log) spare(reported []txinfo.Hash, next Load) {
	var load Load
	l.eachStamped(reported, func(e *entry) { load = load.Plus(1, LoadOf(e.Tx)) })
	if load.Txs < minSpared || !load.Fits(next) {
		return
	}
	l.eachStamped(reported, func(e *entry) {
		if !e.spared {
			e.spared, e.checked = true, l.height
		}
	})
}

// Unchecked is an entry to check again.
type Unchecked struct {
	txinfo.Tx
	// Rival is set if another entry has its sequence or nonce, so that only one will pay.
	Rival bool
}

// Head gives the next of the stamped entries that have not been rechecked since
// the last commit, as far as the given room. Call it until it gives none: those
// that the caller drops make room for more.
func (l *Log) Head(room Load) (txs []Unchecked) {
	l.mu.Lock()
	defer l.mu.Unlock()
	var used Load
	for at := l.stamped.Front(); at != nil && len(txs) < recheckBatch; at = at.Next() {
		switch e := at.Value.(*entry); {
		case e.checked != l.height && (used.Fits(room) || len(txs) > 0):
			e.checked = l.height
			txs = append(txs, Unchecked{e.Tx, slices.ContainsFunc(e.Slots, func(s txinfo.Slot) bool { return len(l.at(s)) > 1 })})
		case !used.Fits(room):
			return txs
		// What other validators lack, or a block holds, must not hide what will run.
		case e.misses == 0 && !e.held:
			used = used.Plus(1, LoadOf(e.Tx))
		}
	}
	return txs
}

// Sweep goes on round all the entries. It drops those that have waited too long,
// and returns the others that Head has not given.
func (l *Log) Sweep() (txs []txinfo.Tx) {
	l.mu.Lock()
	defer l.mu.Unlock()
	defer l.release()
	reporting := max(l.reports[0].Height, l.reports[1].Height) > l.height-l.bounds.IdleBlocks
	entries := l.from(l.swept+1, sweepTxs)
	if l.swept = 0; len(entries) == sweepTxs {
		l.swept = entries[sweepTxs-1].serial
	}
	for _, e := range entries {
		switch age := l.height - e.since; {
		case e.state == Waiting && age > l.bounds.WaitBlocks && l.orphaned(e):
			l.remove(e, Dropped, fmt.Sprintf("its earlier sequence did not arrive within %d blocks", l.bounds.WaitBlocks))
		case age > l.bounds.IdleBlocks && !reporting:
			l.remove(e, Dropped, fmt.Sprintf("no validator ordered it within %d blocks", l.bounds.IdleBlocks))
		case e.checked != l.height:
			txs = append(txs, e.Tx)
		}
	}
	return txs
}

// from lists entries by serial.
func (l *Log) from(serial uint64, limit int) (entries []*entry) {
	i, _ := slices.BinarySearchFunc(l.taken, serial, func(e *entry, serial uint64) int { return cmp.Compare(e.serial, serial) })
	for ; i < len(l.taken) && len(entries) < limit; i++ {
		if l.taken[i].place != nil {
			entries = append(entries, l.taken[i])
		}
	}
	return entries
}

// orphaned reports whether a waiting entry has no set-aside entry to wait for.
// Behind one it may wait however long this node's turn to offer takes.
func (l *Log) orphaned(e *entry) bool {
	for _, slot := range e.Slots {
		if l.senders[slot.Signer].aside > 0 {
			return false
		}
	}
	return true
}
