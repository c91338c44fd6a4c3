package ordering

import "math/bits"

// A closure is a partial order of 0..n-1 that stays transitive as pairs are locked.
type closure struct {
	// before[a] holds a and all that precede it. after[a] holds a and all that
	// follow it, numbered from the end, so that both are nearly prefixes.
	before, after []prefixSet
	last          int32
	// earlier and later are lock's scratch space.
	earlier, later []chunk
}

// newClosure starts with each a before everything past reach[a].
func newClosure(reach []int32) *closure {
	n := len(reach)
	c := &closure{before: make([]prefixSet, n), after: make([]prefixSet, n), last: int32(n - 1)}
	endingAt := make([][]int32, n)
	var passed prefixSet
	for a := range int32(n) {
		c.before[a] = passed.clone()
		c.before[a].add(a)
		c.after[a] = firstN(c.last - reach[a])
		c.after[a].add(c.last - a)
		endingAt[reach[a]] = append(endingAt[reach[a]], a)
		for _, ended := range endingAt[a] {
			passed.add(ended)
		}
	}
	return c
}

// settles says whether either of a and b precedes the other.
func (c *closure) settles(a, b int32) bool {
	return c.after[a].has(c.last-b) || c.before[a].has(b)
}

// lock puts a, and all before it, ahead of b and all after it. It touches only
// those that gain a pair, which bounds all calls together by n³/64 steps.
func (c *closure) lock(a, b int32) {
	c.earlier = c.before[a].without(&c.before[b], c.earlier[:0])
	c.later = c.after[b].without(&c.after[a], c.later[:0])
	for _, part := range c.earlier {
		for rest := part.bits; rest != 0; rest &= rest - 1 {
			c.after[part.index*64+bits.TrailingZeros64(rest)].addAll(c.later)
		}
	}
	for _, part := range c.later {
		for rest := part.bits; rest != 0; rest &= rest - 1 {
			c.before[int(c.last)-part.index*64-bits.TrailingZeros64(rest)].addAll(c.earlier)
		}
	}
}

// rank is how many precede a.
func (c *closure) rank(a int32) int { return c.before[a].size() - 1 }
