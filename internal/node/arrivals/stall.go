package arrivals

import "github.com/fairorder/fairchain/internal/consensus/txinfo"

const (
	// stallBlocks is for how many blocks in a row a transaction is overdue before a proposer says so.
	stallBlocks = 10
	// stallTxs is how many of the oldest it looks at.
	stallTxs = 1024
)

// shouldBeDue is false for what the other validators may simply lack.
func (e *entry) shouldBeDue(quorum bool) bool { return !quorum || e.offered }

func (e *entry) countOverdue(quorum, due bool) {
	if e.overdue++; due || !e.shouldBeDue(quorum) {
		e.overdue = 0
	}
}

// Stalled reports whether the reports have long failed to make one of the oldest
// transactions due, and fail again in a block with this quorum and order.
func (l *Log) Stalled(quorum bool, due map[txinfo.Hash]bool) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	for at, n := l.stamped.Front(), 0; at != nil && n < stallTxs; at, n = at.Next(), n+1 {
		if e := at.Value.(*entry); e.overdue >= stallBlocks && e.shouldBeDue(quorum) && !due[e.Hash] {
			return true
		}
	}
	return false
}
