package arrivals

import (
	"time"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// Change says that an entry has come, has gained or lost its stamp, or has left.
type Change struct {
	txinfo.Tx
	// StampMs is zero for an entry with no stamp.
	StampMs int64
	Gone    bool
}

// Watch has each change told to a function. That runs under the log's lock, so it
// must not wait, or call the log.
func (l *Log) Watch(watch func(Change)) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.watch = watch
}

// Restore takes back a checked transaction after a restart, before any other
// arrives. The stamped must come first, by their stamps, and then the rest with zero.
func (l *Log) Restore(chain Chain, tx txinfo.Tx, stampMs int64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.entries[tx.Hash] != nil || l.overfull(tx) {
		return
	}
	e := l.insert(chain, tx)
	if stampMs == 0 {
		l.stamp(l.clock.now(), e)
		return
	}
	delay := e.delay
	e.delay = 0 // its stamp includes it
	l.stamp(time.UnixMilli(stampMs), e)
	l.force(e, time.UnixMilli(stampMs))
	e.delay = delay
}

// LastCutoff is the latest that a report can have given.
func (l *Log) LastCutoff() int64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.clock.cutMs
}

// SkipPast puts every further stamp after a cutoff from before a restart.
func (l *Log) SkipPast(cutoffMs int64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.clock.cutAt(cutoffMs)
}
