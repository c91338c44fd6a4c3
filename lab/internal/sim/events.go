package sim

import (
	"cmp"
	"container/heap"
	"time"
)

// A timeline runs events in order of time, and equal times in order of scheduling.
type timeline struct {
	now       time.Duration
	scheduled int
	events    events
}

type event struct {
	at       time.Duration
	sequence int
	do       func()
}

func (t *timeline) at(when time.Duration, do func()) {
	t.scheduled++
	heap.Push(&t.events, event{when, t.scheduled, do})
}

func (t *timeline) runUntil(when time.Duration) {
	for len(t.events) > 0 && t.events[0].at <= when {
		next := heap.Pop(&t.events).(event)
		t.now = next.at
		next.do()
	}
	t.now = when
}

type events []event

func (e events) Len() int      { return len(e) }
func (e events) Swap(i, j int) { e[i], e[j] = e[j], e[i] }
func (e *events) Push(x any)   { *e = append(*e, x.(event)) }

func (e events) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(e[i].at, e[j].at), e[i].sequence-e[j].sequence) < 0
}

func (e *events) Pop() any {
	last := (*e)[len(*e)-1]
	*e = (*e)[:len(*e)-1]
	return last
}
