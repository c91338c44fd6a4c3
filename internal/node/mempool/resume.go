package mempool

import (
	"slices"
	"time"

	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/internal/node/journal"
	"github.com/fairorder/fairchain/internal/node/panics"
)

// maxAhead is how far saved stamps may lie ahead of the clock. New ones must come
// after them, so a clock that was a year fast would stop this node's for a year.
const maxAhead = time.Minute

// Resume takes back what a journal's file holds, and keeps the log there from now
// on. Call it before any transaction arrives.
func (m *Mempool) Resume(path string) *journal.Journal {
	logger := m.config.Logger
	saved, err := journal.Read(path)
	if err != nil {
		logger.Error("the saved arrival log is damaged; keeping the transactions that can be read, with new stamps", "file", path, "cause", err)
	}
	if ahead := time.UnixMilli(saved.CutoffMs).Sub(m.config.Clock()); ahead > maxAhead {
		logger.Error("the saved stamps are ahead of the clock, so one or the other was wrong; stamping anew", "ahead", ahead.String())
		saved = saved.Unstamped()
	}
	stamped := slices.IndexFunc(saved.Entries, func(e journal.Entry) bool { return e.StampMs == 0 })
	if stamped < 0 {
		stamped = len(saved.Entries)
	}
	return journal.Start(path, saved.CutoffMs, logger, func(j *journal.Journal) {
		m.log.Watch(func(c arrivals.Change) {
			if c.Gone {
				j.Remove(c.Hash)
			} else {
				j.Put(c.Hash, journal.Entry{Body: c.Body, StampMs: c.StampMs})
			}
		})
		kept := m.restore(saved.Entries[:stamped])
		m.log.SkipPast(saved.CutoffMs)
		if kept += m.restore(saved.Entries[stamped:]); len(saved.Entries) > 0 {
			logger.Info("restored the arrival log", "saved", len(saved.Entries), "still_valid", kept)
		}
	})
}

// restore checks saved transactions again, and puts back those that can still run.
func (m *Mempool) restore(entries []journal.Entry) (kept int) {
	if len(entries) == 0 {
		return 0
	}
	var err error
	defer func() {
		if err != nil {
			m.config.Logger.Error("could not check the saved transactions", "cause", err)
		}
	}()
	defer panics.Recover(m.config.Logger, &err)
	v, err := m.current()
	if err != nil {
		return 0
	}
	m.stateful.mu.Lock()
	defer m.stateful.mu.Unlock()
	m.mu.Lock()
	defer m.mu.Unlock()
	spent := v.spent.Load()
	for _, e := range entries {
		tx := m.chain.Reader.Read(e.Body)
		t, refused := m.recheck(v, v.ctx, spent.ctx, tx)
		if refused != nil {
			continue
		}
		m.log.Restore(v.reader(), tx, e.StampMs)
		if t.hasEffects() {
			m.remember(spent, tx, t.effects)
		}
		m.announce(tx.Hash)
		kept++
	}
	return kept
}
