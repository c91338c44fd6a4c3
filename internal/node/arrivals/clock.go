package arrivals

import "time"

// stampsPerMs bounds how many stamps share a millisecond. A report's cutoff must
// lie before the first stamp that it leaves out, so a run of equal stamps that
// is longer than the smallest report could never become due.
const stampsPerMs = 8

// clock gives stamps that never go back, whatever the wall clock does.
type clock struct {
	read   func() time.Time
	latest time.Time
	cutMs  int64
	lastMs int64
	used   int // stamps given at lastMs
}

func (c *clock) now() time.Time {
	// Without its monotonic reading, since stamps follow the wall clock.
	if now := c.read().Round(0); now.After(c.latest) {
		c.latest = now
	}
	return c.latest
}

func (c *clock) stamp(arrived time.Time) int64 {
	switch ms := arrived.UnixMilli(); {
	case ms > c.lastMs:
		c.lastMs, c.used = ms, 0
	case c.used >= stampsPerMs:
		c.lastMs, c.used = c.lastMs+1, 0
	}
	c.used++
	return c.lastMs
}

// cut returns the present millisecond, and closes it to further stamps.
func (c *clock) cut(now time.Time) int64 {
	c.cutAt(now.UnixMilli())
	return c.lastMs
}

// cutAt puts every further stamp after a millisecond.
func (c *clock) cutAt(ms int64) {
	c.lastMs, c.used = max(c.lastMs, ms), stampsPerMs
	c.cutMs = c.lastMs
}
