package arrivals

import (
	"container/heap"
	"time"
)

// An entry with a delay is deferred until that is over, and then stamped with the
// time at which it ended. No timer is needed: whatever gives or reads a stamp first
// ends the delays that are over.
//
// A delay starts only once the signer's earlier sequences are here. Otherwise a
// sender could serve it in advance, and release the transaction with the one before.

type delayed struct {
	entry   *entry
	readyAt time.Time
}

// delays is a heap, with the first to end on top.
type delays []delayed

func (d delays) Len() int      { return len(d) }
func (d delays) Swap(i, j int) { d[i], d[j] = d[j], d[i] }
func (d *delays) Push(x any)   { *d = append(*d, x.(delayed)) }

func (d delays) Less(i, j int) bool {
	order := d[i].readyAt.Compare(d[j].readyAt)
	return order < 0 || order == 0 && d[i].entry.serial < d[j].entry.serial
}

func (d *delays) Pop() any {
	last := len(*d) - 1
	top := (*d)[last]
	(*d)[last], *d = delayed{}, (*d)[:last]
	return top
}

// startDelay is called as an entry comes into line.
func (l *Log) startDelay(e *entry, at time.Time) {
	if e.readyAt = (time.Time{}); e.delay > 0 {
		e.readyAt = at.Add(e.delay)
		heap.Push(&l.delays, delayed{e, e.readyAt})
	}
}

// endDelays stamps what has waited long enough, and returns the time.
func (l *Log) endDelays() time.Time {
	now := l.clock.now()
	for len(l.delays) > 0 && !l.delays[0].readyAt.After(now) {
		if d := heap.Pop(&l.delays).(delayed); d.entry.readyAt.Equal(d.readyAt) {
			d.entry.readyAt = time.Time{}
			l.advance(d.readyAt, d.entry)
		}
	}
	return now
}

func (e *entry) delayed() bool { return e.state == Deferred && !e.readyAt.IsZero() }
