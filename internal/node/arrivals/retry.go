package arrivals

import (
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// Retry takes back a transaction that the block just committed ran too early, so
// that it failed on its sequence at no cost. A forgery of the sequence before it
// can bring that about. It is stamped anew once its turn has come.
//
// Only what this node had checked comes back, and that needs no room of its own:
// it is at most what has just left the log or the queue.
func (l *Log) Retry(chain Chain, tx txinfo.Tx) {
	l.mu.Lock()
	defer l.mu.Unlock()
	was, ours := l.history.outcomes.Peek(tx.Hash)
	if !ours || was.State != Ran || l.entries[tx.Hash] != nil || slices.ContainsFunc(tx.Slots, chain.Used) {
		return
	}
	l.history.outcomes.Remove(tx.Hash)
	l.stamp(l.clock.now(), l.insert(chain, tx))
}
