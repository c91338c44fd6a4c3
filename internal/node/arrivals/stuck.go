package arrivals

import (
	"bytes"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// missesBeforeOffer is for how many blocks a reported entry stays short of due
// before its body is offered.
const missesBeforeOffer = 2

// Reported is what this node said in its vote on a block.
type Reported struct {
	Height    int64
	BlockHash []byte
	Named     []txinfo.Hash
	// Crowding lists those that were off the roster, if the report was full.
	Crowding []txinfo.Hash
	// Behind lists those after the end of such a report that were off the roster too,
	// though they were old enough for it.
	Behind []txinfo.Hash
	// Oversized lists the wanted entries whose bodies no report can carry.
	Oversized []txinfo.Hash
}

// Reported records a vote. A later round's vote replaces an earlier one's.
func (l *Log) Reported(r Reported) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.reports[r.Height%2] = r
}

// BlockResult is what a committed block shows about the reports on the one before.
type BlockResult struct {
	Hash, PreviousHash []byte
	// Quorum is set if it held reports from over two thirds of the power.
	Quorum    bool
	Due, Held map[txinfo.Hash]bool
	// Room is set if it could have taken more transactions.
	Room bool
	// Clogged is set if it ended early because held bodies filled it.
	Clogged  bool
	Patience uint32
	// Next is what the block after it can take.
	Next Load
}

// Review counts misses and strikes, and sets aside what has too many. Call it
// after Commit.
func (l *Log) Review(v BlockResult) {
	l.mu.Lock()
	defer l.mu.Unlock()
	defer l.release()
	if r := l.reports[l.height%2]; r.Height == l.height && bytes.Equal(r.BlockHash, v.Hash) {
		l.eachStamped(r.Oversized, func(e *entry) { l.unstamp(e, SetAside) })
		l.spare(r.Named, v.Next)
	}
	r := l.reports[(l.height+1)%2]
	if r.Height != l.height-1 || !bytes.Equal(r.BlockHash, v.PreviousHash) {
		return
	}
	l.eachStamped(r.Named, func(e *entry) { e.countOverdue(v.Quorum, v.Due[e.Hash]) })
	if !v.Quorum {
		return
	}
	strike := func(e *entry, to State) {
		if e.strikes++; e.strikes >= v.Patience {
			l.unstamp(e, to)
		}
	}
	l.eachStamped(r.Named, func(e *entry) {
		e.held = v.Held[e.Hash]
		if !v.Due[e.Hash] {
			e.misses++
		} else if e.held && v.Clogged {
			// A new stamp puts it behind the sequence that it waits for.
			strike(e, Waiting)
		}
	})
	stuck := 0
	l.eachStamped(r.Crowding, func(e *entry) {
		if v.Room && !v.Due[e.Hash] {
			stuck++
			strike(e, SetAside)
		}
	})
	// A node that is thousands of transactions ahead of the others would find that out
	// one report's worth at a time. So what would crowd its next reports likewise
	// goes to the back, which is about where the others have it.
	if 2*stuck > len(r.Crowding) {
		l.eachStamped(r.Behind, func(e *entry) {
			if !v.Due[e.Hash] {
				strike(e, Waiting)
			}
		})
	}
}

// eachStamped visits the entries that have kept their stamps through this commit.
func (l *Log) eachStamped(hashes []txinfo.Hash, do func(*entry)) {
	for _, hash := range hashes {
		if e := l.entries[hash]; e != nil && e.state == Stamped && e.since < l.height {
			do(e)
		}
	}
}

// Revive stamps again all that was set aside. Without an arrival rule nothing
// is offered, and nothing need be.
func (l *Log) Revive() {
	l.mu.Lock()
	defer l.mu.Unlock()
	var aside []*entry
	for at := l.side.Front(); at != nil; at = at.Next() {
		if e := at.Value.(*entry); e.state == SetAside {
			aside = append(aside, e)
		}
	}
	for _, e := range aside {
		l.move(e, Waiting)
	}
	l.stamp(l.clock.now(), aside...)
}

// Offers lists what this node asks all others to stamp: first what it has set
// aside, with the sequences that wait on it, and then what stays short of due.
// It stops at the first that does not fit.
func (l *Log) Offers(maxTxs, maxBytes int) (bodies [][]byte) {
	l.mu.Lock()
	defer l.mu.Unlock()
	listed := map[*entry]bool{}
	offer := func(e *entry) (room bool) {
		if listed[e] {
			return true
		}
		if maxBytes -= len(e.Body); maxBytes < 0 || len(bodies) == maxTxs {
			return false
		}
		listed[e], bodies = true, append(bodies, e.Body)
		return true
	}
	for at := l.side.Front(); at != nil; at = at.Next() {
		if e := at.Value.(*entry); e.state == SetAside {
			for chain := []*entry{e}; len(chain) > 0; chain = l.after(chain[0].Slots[0]) {
				if !offer(chain[0]) {
					return bodies
				}
			}
		}
	}
	for at := l.stamped.Front(); at != nil; at = at.Next() {
		if e := at.Value.(*entry); e.misses >= missesBeforeOffer && !offer(e) {
			break
		}
	}
	return bodies
}
