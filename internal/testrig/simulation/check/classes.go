package check

import (
	"slices"
	"strings"
)

// The classes that a world may have. One that has none sends neither message.
const (
	SkippingURL = "/cosmos.bank.v1beta1.MsgMultiSend"
	DelayedURL  = "/cosmos.distribution.v1beta1.MsgSetWithdrawAddress"
	DelayMs     = 400
)

// delayMs is what an honest node must let pass before it stamps a transaction.
func (c *Checker) delayMs(t *tx) int64 {
	p := c.state.params
	if c.state.classes && (p.ArrivalRule != "none" || p.Shuffle || p.Blind) && (t.seal != nil || slices.Contains(t.urls, DelayedURL)) {
		return DelayMs
	}
	return 0
}

// checkSkipped requires what skips evidence to have the class for it, and a stall to have an honest witness.
func (c *Checker) checkSkipped(b *block, placed ahead) {
	stalled := b.Summary().Stalled
	if stalled && !c.witnessed {
		c.fail("G4", "faulty proposers alone have declared a stall")
	}
	c.witnessed = c.witnessed || b.envelope.Stalled && !c.faulty[b.Proposer]
	for _, t := range b.skipped {
		forbidden := func(url string) bool {
			return url != SkippingURL && (!stalled || !strings.HasPrefix(url, "/cosmos.gov."))
		}
		if c.Reached["skipped evidence"]++; t.junk || t.light || slices.ContainsFunc(t.urls, forbidden) {
			c.fail("G4", "%v skips evidence, and its class does not let it", t)
		}
		if c.held(t, placed) {
			c.fail("G8", "%v skips ahead of its signer's earlier sequence", t)
		}
		if !b.queued && len(c.shut)+len(c.open) > 0 {
			c.fail("G5", "%v overtakes the queue", t)
		}
		placed.add(t)
	}
}
