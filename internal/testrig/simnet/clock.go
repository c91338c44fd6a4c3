package simnet

import (
	"slices"
	"sort"
	"time"
)

type clock struct {
	now    time.Time
	timers []timer // by time, and then in the order in which they were set
}

type timer struct {
	at time.Time
	do func()
}

// Now is the true time. A node's own clock adds its Skew.
func (net *Network) Now() time.Time { return net.clock.now }

// After runs a function once the clock has advanced by the delay.
func (net *Network) After(delay time.Duration, do func()) {
	c := &net.clock
	at := c.now.Add(max(delay, 0))
	place := sort.Search(len(c.timers), func(i int) bool { return c.timers[i].at.After(at) })
	c.timers = slices.Insert(c.timers, place, timer{at, do})
}

// Advance lets time pass, and runs what falls due.
func (net *Network) Advance(by time.Duration) {
	c := &net.clock
	until := c.now.Add(by)
	for len(c.timers) > 0 && !c.timers[0].at.After(until) {
		next := c.timers[0]
		c.now, c.timers = next.at, c.timers[1:]
		next.do()
	}
	c.now = until
}
