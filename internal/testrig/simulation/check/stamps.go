package check

import (
	"bytes"
	"slices"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	// Any report has room for so many arrivals, and for wanted bodies of so many bytes.
	smallestReport = 16
	smallestWanted = 512
	// stampSlackMs allows for stamps that share a millisecond and are spread out.
	stampSlackMs = 50
)

// node is what the checker knows of one node since it last started.
type node struct {
	*simnet.Node
	accepted []*tx
	// stamps are those that it must still hold.
	stamps   map[*tx]int64
	latestMs int64
	// notBefore has the end of each delay.
	notBefore map[*tx]int64
	// crowdedAt is the last height at which its report may have been full.
	crowdedAt int64
	// seen is all that it had stamped at its last vote.
	seen *report
	// seenBefore is the same for its vote on the last decided block.
	seenBefore *report
}

// Restarted tells that a node has lost its arrival log.
func (c *Checker) Restarted(n *simnet.Node) {
	own := c.nodes[n.Index]
	own.accepted, own.stamps, own.notBefore = nil, map[*tx]int64{}, map[*tx]int64{}
}

// Accepted tells that a node has just taken a transaction. One that has nothing
// to wait for must get a stamp now, by the node's own clock.
func (c *Checker) Accepted(n *simnet.Node, body []byte) {
	own, t, nowMs := c.nodes[n.Index], c.read(body), n.Now().UnixMilli()
	own.latestMs = max(own.latestMs, nowMs)
	if !c.state.ordered || n.Height() != c.net.Height() || slices.Contains(own.accepted, t) {
		return
	}
	own.accepted = append(own.accepted, t)
	status := n.Status(body)
	if c.held(t, nil) || t.left || t.traits&Honest == 0 {
		return
	}
	if delay := c.delayMs(t); delay > 0 {
		if c.Reached["delayed"]++; !t.offered {
			own.notBefore[t] = nowMs + delay
		}
		return
	}
	if status.State == "deferred" && c.overWindow(own, t) {
		c.Reached["deferred"]++
		return
	}
	// An offer can have brought it earlier.
	if status.State != "stamped" || status.StampMs > own.latestMs+stampSlackMs || status.StampMs < nowMs && !t.offered {
		c.fail("G2", "%s took %v at %d ms, and its log says %+v", n, t, nowMs, status)
	}
	own.stamps[t] = status.StampMs
}

// Ticked tells the time of a node whose clock is about to be set.
func (c *Checker) Ticked(n *simnet.Node) {
	own := c.nodes[n.Index]
	own.latestMs = max(own.latestMs, n.Now().UnixMilli())
}

// Voted checks the vote that a node's own handlers have just made.
func (c *Checker) Voted(p *simnet.Proposal, v *simnet.Vote) {
	n := c.nodes[v.Node.Index]
	n.seen = &report{power: n.Power()}
	for _, a := range n.Log().Oldest(1<<20, nil) {
		if last := len(n.seen.txs) - 1; last >= 0 && a.TimeMs < n.seen.timesMs[last] {
			c.fail("G2", "%s's stamps go back at %v", n, c.read(a.Body))
		}
		if a.TimeMs < n.notBefore[c.read(a.Body)] {
			c.fail("G2", "%s stamps %v before its delay is over", n, c.read(a.Body))
		}
		n.seen.add(c.read(a.Body).hash, a.TimeMs)
	}
	c.checkStampsStand(n)

	var ext types.Extension
	if err := ext.Unmarshal(v.Extension); err != nil {
		c.fail("G1", "%s's extension: %v", n, err)
	}
	c.checkShares(n, &ext)
	c.checkSecrets(v.Extension)
	if envelope := p.Envelope(); c.state.params.ArrivalRule != "none" && envelope != nil {
		c.checkReport(n, p, envelope, &ext)
	}
}

// checkStampsStand requires that a node whose report has room gives up no stamp.
func (c *Checker) checkStampsStand(n *node) {
	for t, ms := range n.stamps {
		switch {
		case t.left || t.appeared || c.mayDrop(t, c.net.Last()) || len(t.body) > smallestWanted:
			delete(n.stamps, t)
		case !n.seen.has(t.hash) || n.seen.timesMs[n.seen.place[t.hash]] != ms:
			c.fail("G2", "%s stamped %v at %d ms and has had room for it, but its log says %+v", n, t, ms, n.Status(t.body))
		}
	}
	if len(n.seen.txs) > smallestReport {
		n.crowdedAt = c.net.Height() + 1
	}
	// Strikes for a report come with the block after the one that it is on.
	if n.crowdedAt >= c.net.Height() {
		clear(n.stamps)
	}
}

// checkReport requires a gap-free prefix of the node's stamps, with a true cutoff.
func (c *Checker) checkReport(n *node, p *simnet.Proposal, envelope *types.MsgEnvelope, ext *types.Extension) {
	roster, wanted, timed := c.roster, c.wanted, c.state.params.ArrivalRule == "median"
	if !envelope.Fallback {
		roster, wanted = hashes(envelope.Roster), setOf(hashes(envelope.Wanted))
	}
	r := readReport(ext.Report, roster, timed)
	if r == nil || !bytes.Equal(ext.BlockHash, p.Hash()) {
		c.fail("G4", "%s makes no report", n)
		return
	}
	if timed {
		r.inOrderOf(n.seen)
	}
	// The block has not run, so whatever it passes over may turn out to be dropped.
	passed := map[hash]bool{}
	for _, t := range c.readAll(envelope.Passed) {
		passed[t.hash] = true
	}
	sidelined, said := c.sidelinedBy(envelope, p.Txs[1:], passed), 0
	for i, h := range n.seen.txs {
		t, ms := c.txs[h], n.seen.timesMs[i]
		switch {
		case said < len(r.txs) && r.txs[said] == h && (!timed || r.timesMs[said] == ms):
			said++
		case sidelined(t) || c.expiring(t, n) || t.queuedCopy || wanted[h] && len(t.body) > smallestWanted:
		case said < len(r.txs) || timed && r.cutoffMs >= ms:
			c.fail("G2", "%s's report leaves out %v, which it stamped at %d ms; its cutoff is %d", n, t, ms, r.cutoffMs)
		default:
			c.Reached["reports cut short"]++
			return
		}
	}
	if said < len(r.txs) {
		c.fail("G2", "%s reports %X, which it has not stamped so", n, r.txs[said][:4])
	}
}

// sidelinedBy returns a test for what reports on a block may leave out: what it
// deals with, and the rivals of what it takes. A forgery is no rival, or anyone
// could keep a victim out of the reports.
func (c *Checker) sidelinedBy(envelope *types.MsgEnvelope, entries [][]byte, dropped map[hash]bool) func(*tx) bool {
	taken := ahead{}
	for _, t := range c.readAll(slices.Concat(entries, envelope.Queued)) {
		if t.traits&Forged == 0 {
			taken.add(t)
		}
	}
	return func(t *tx) bool {
		return dropped[t.hash] || slices.ContainsFunc(t.slots, func(s slot) bool { return taken[s] })
	}
}
