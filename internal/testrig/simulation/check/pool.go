package check

import (
	"slices"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
)

// kept is a report that a later block may use, with all that its validator had stamped then.
type kept struct {
	said, seen *report
	// height is that of the block that carried it.
	height int64
}

// keep follows which reports stay usable: each validator's latest, for eight
// blocks, while nothing leaves the order.
func (c *Checker) keep(b *block, e *election, fresh map[*simnet.Node]kept) {
	next := map[string]kept{}
	var freshPower int64
	for _, v := range b.LastCommit.Votes {
		address := string(v.Validator.Address)
		if now, ok := fresh[c.net.NodeOf(v.Validator.Address)]; ok {
			next[address], freshPower = now, freshPower+v.Validator.Power
		} else if old, ok := c.kept[address]; ok && b.Height-old.height < 8 {
			next[address] = old
		}
	}
	c.kept = next
	took := len(b.batch) > 0 || len(b.envelope.Passed) > int(b.Summary().Held) || len(b.envelope.Wanted) > 0
	took = took || slices.ContainsFunc(b.skipped, func(t *tx) bool { return slices.Contains(e.txs, t.hash) })
	if took || 3*freshPower > 2*e.total && len(e.rank) > 0 || len(e.txs) == 0 && !b.envelope.Fallback {
		c.kept = nil
	}
}
