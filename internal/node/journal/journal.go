// Package journal keeps the arrival log on disk, so that a restart loses neither
// a transaction nor its stamp.
//
// A stamp never waits for the disk. A report does, in Cut: what it rests on is
// saved before it leaves, so no stamp that it ruled out comes back after a crash.
// Trouble with the disk is logged, and never stops the node.
package journal

import (
	"crypto/sha256"
	"sync"
	"time"
)

const (
	// writeEvery is what a kill can lose, and syncEvery what a power cut can.
	writeEvery = 50 * time.Millisecond
	syncEvery  = time.Second
	// maxCutWait keeps a stalled disk from costing a vote.
	maxCutWait = 250 * time.Millisecond

	// slackBytes bounds the records that wait to be written, and is how far a
	// file may outgrow twice its contents. Beyond either it is written anew.
	slackBytes = 16 << 20
)

// Logger takes the journal's complaints.
type Logger interface {
	Error(msg string, keyValues ...any)
}

// Journal follows one arrival log. It is safe for concurrent use.
type Journal struct {
	file  file // the writer's alone
	syncs chan chan struct{}
	stop  chan struct{}
	done  chan error
	close func() error

	mu         sync.Mutex
	table      table
	queue      []record
	queueBytes int
	// stale is set while the file and the queue do not add up to the table.
	stale bool
}

// Start begins a journal with what fill tells it, and only then replaces the file.
func Start(path string, cutoffMs int64, logger Logger, fill func(*Journal)) *Journal {
	j := &Journal{
		file: file{path: path, logger: logger}, table: newTable(), stale: true,
		syncs: make(chan chan struct{}), stop: make(chan struct{}), done: make(chan error),
	}
	j.table.cutoffMs = cutoffMs
	j.close = sync.OnceValue(func() error {
		close(j.stop)
		return <-j.done
	})
	fill(j)
	go j.run()
	return j
}

// Put notes a new transaction, or a change of its stamp. It keeps the body, and never waits.
func (j *Journal) Put(hash [sha256.Size]byte, e Entry) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.table.put(hash, e) {
		j.enqueue(record{kind: restamped, ms: e.StampMs, data: hash[:]})
	} else {
		j.enqueue(record{kind: added, ms: e.StampMs, data: e.Body})
	}
}

// Remove notes that a transaction has left. It never waits.
func (j *Journal) Remove(hash [sha256.Size]byte) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.table.remove(hash) {
		j.enqueue(record{kind: removed, data: hash[:]})
	}
}

// Cut notes a report's cutoff, and waits until that and all before it are on the
// disk. It reports false if it gave up waiting.
func (j *Journal) Cut(cutoffMs int64) bool {
	j.mu.Lock()
	j.table.cutoffMs = max(j.table.cutoffMs, cutoffMs)
	j.enqueue(record{kind: cut, ms: cutoffMs})
	j.mu.Unlock()

	synced, late := make(chan struct{}), time.After(maxCutWait)
	select {
	case j.syncs <- synced:
	case <-late:
		return false
	}
	select {
	case <-synced:
		return true
	case <-late:
		return false
	}
}

// Close saves everything so far. It may be called again.
func (j *Journal) Close() error { return j.close() }

func (j *Journal) enqueue(r record) {
	if j.stale {
		return
	}
	j.queue, j.queueBytes = append(j.queue, r), j.queueBytes+r.size()
	if j.queueBytes > slackBytes {
		j.queue, j.queueBytes, j.stale = nil, 0, true
	}
}

func (j *Journal) run() {
	writes, syncs := time.NewTicker(writeEvery), time.NewTicker(syncEvery)
	defer writes.Stop()
	defer syncs.Stop()
	for {
		select {
		case <-writes.C:
			if !j.file.failing {
				j.file.note(j.flush(false))
			}
		case <-syncs.C:
			j.file.note(j.flush(true))
		case synced := <-j.syncs:
			if !j.file.failing {
				j.file.note(j.flush(true))
			}
			close(synced)
		case <-j.stop:
			err := j.flush(true)
			j.file.note(err)
			j.file.close()
			j.done <- err
			return
		}
	}
}

func (j *Journal) flush(durably bool) error {
	j.mu.Lock()
	anew := j.stale || j.file.failing || j.file.bytes+j.queueBytes > 2*j.table.bytes+slackBytes
	queue, cutoffMs := j.queue, j.table.cutoffMs
	var rows []row
	if anew {
		rows = j.table.rows()
	}
	j.queue, j.queueBytes, j.stale = nil, 0, false
	j.mu.Unlock()

	if anew {
		return j.file.replace(contents(rows, cutoffMs))
	}
	return j.file.append(queue, durably)
}
