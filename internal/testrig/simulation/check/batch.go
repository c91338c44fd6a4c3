package check

import (
	"crypto/sha256"
	"slices"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
)

// checkBatch holds what a block takes from the order against its evidence (G4,
// G7), and against what the honest validators had really stamped (G2, G3).
func (c *Checker) checkBatch(b *block) {
	placed := c.queuedSlots()
	for _, t := range b.opened {
		placed.add(t)
	}
	defer c.checkSkipped(b, placed)
	rule := c.state.params.ArrivalRule
	if rule == "none" || rule != c.keptRule {
		c.kept, c.keptRule = nil, rule
	}
	if rule == "none" {
		c.walk("G8", b, nil, b.batch, placed, func(_, _ *tx) {})
		return
	}
	e, honest := c.readElection(b)
	var line []ranked
	for _, h := range e.txs {
		if rank, due := e.rank[h]; due {
			if c.txs[h] == nil {
				c.fail("G4", "%X is due, and nobody has sent it", h[:4])
			}
			line = append(line, ranked{c.txs[h], rank})
		}
	}
	if summary := b.Summary(); int(summary.Due) != len(line) || int(summary.Reports) != len(e.reports) {
		c.fail("G7", "the block counts %d reports and %d due, and its evidence gives %d and %d", summary.Reports, summary.Due, len(e.reports), len(line))
	}
	fair := c.groupFairness(b, e)
	if rule == "median" {
		fair = c.medianFairness(honest)
	}
	c.walk("G4", b, line, b.batch, placed, fair)
	c.checkEffort(b, line)
}

// readElection also returns all that the honest validators in the evidence had stamped.
func (c *Checker) readElection(b *block) (e *election, honest []*report) {
	var reports []*report
	fresh := map[*simnet.Node]kept{}
	var total int64
	for _, v := range b.LastCommit.Votes {
		total += v.Validator.Power
	}
	wanted := setOf(hashes(b.envelope.Wanted))
	for _, signed := range b.envelope.Evidence {
		n := c.net.NodeOf(b.LastCommit.Votes[signed.Position].Validator.Address)
		if !c.faulty[n] && string(signed.Extension) != string(c.net.BlockAt(b.Height - 1).Votes[signed.Position].Extension) {
			c.fail("G7", "the evidence has an extension that %s did not send", n)
		}
		r, ext := c.readEvidence(b, signed)
		if r == nil {
			continue
		}
		fresh[n] = kept{r, c.nodes[n.Index].seenBefore, b.Height}
		if reports = append(reports, r); !c.faulty[n] {
			honest = append(honest, c.nodes[n.Index].seenBefore)
		}
		for _, body := range ext.Bodies {
			if h := hash(sha256.Sum256(body)); wanted[h] && c.wanted[h] {
				c.fail("G4", "the block calls %v missing, and its evidence has the body", c.read(body))
			}
		}
	}
	for _, v := range b.LastCommit.Votes {
		n := c.net.NodeOf(v.Validator.Address)
		if old, ok := c.kept[string(v.Validator.Address)]; ok && fresh[n].said == nil && !b.envelope.Fallback {
			again := *old.said
			again.power = v.Validator.Power
			if reports = append(reports, &again); !c.faulty[n] {
				honest = append(honest, old.seen)
			}
			c.Reached["reports pooled"]++
		}
	}
	e = newElection(c.state.params.ArrivalRule, reports, total, c.net.BlockAt(b.Height-1).Hash())
	c.keep(b, e, fresh)
	return e, honest
}

type ranked struct {
	*tx
	rank int
}

// walk follows what a block placed. Each must be in the line, if there is one,
// with nothing of a lower rank left behind that is neither dropped nor held. It
// calls overtakes with each pending transaction that is likewise left behind.
func (c *Checker) walk(guarantee string, b *block, line []ranked, taken []*tx, placed ahead, overtakes func(later, first *tx)) {
	excused := map[*tx]bool{}
	for _, t := range taken {
		if c.held(t, placed) {
			c.fail("G8", "%v has a place ahead of its signer's earlier sequence", t)
		}
		excused[t] = true
		at := slices.IndexFunc(line, func(r ranked) bool { return r.tx == t })
		if at < 0 && guarantee != "G8" {
			c.fail(guarantee, "%v has a place, and is not due", t)
		}
		for _, r := range line {
			switch {
			case r.rank > line[at].rank || excused[r.tx] || b.dropped[r.hash]:
			case c.held(r.tx, placed):
				c.Reached["held"]++
				excused[r.tx] = true
			case r.rank < line[at].rank:
				c.fail(guarantee, "%v is ahead of %v, which comes first and is neither held nor dropped", t, r.tx)
			}
		}
		for _, other := range c.reportable {
			if !excused[other] && !b.dropped[other.hash] && !c.held(other, placed) {
				overtakes(t, other)
			}
		}
		placed.add(t)
	}
}

// medianFairness checks G2. Only the honest validators in the evidence need have
// stamped first, which asks more of the chain than G2 does.
func (c *Checker) medianFairness(honest []*report) func(b, a *tx) {
	return func(b, a *tx) {
		for _, r := range honest {
			if !r.has(a.hash) {
				return
			}
			for _, other := range honest {
				if other.has(b.hash) && other.timesMs[other.place[b.hash]] <= r.timesMs[r.place[a.hash]] {
					return
				}
			}
		}
		c.fail("G2", "%v is ahead of %v, which every honest validator stamped before any stamped it", b, a)
	}
}

// groupFairness checks G3 for every γ at once: γ−f ≥ 2/3 leaves honest
// validators with two thirds of the power that received a first.
func (c *Checker) groupFairness(block *block, e *election) func(b, a *tx) {
	votes := c.net.BlockAt(block.Height - 1).Votes
	return func(b, a *tx) {
		var power int64
		for _, v := range votes {
			if v == nil || c.faulty[v.Node] {
				continue
			}
			if r := c.nodes[v.Node.Index].seenBefore; r.prefers(a.hash, b.hash) {
				power += r.power
			}
		}
		if 3*power < 2*e.total {
			return
		}
		rank, due := e.rank[a.hash]
		from, to := slices.Index(e.txs, b.hash), slices.Index(e.txs, a.hash)
		if to < 0 || e.edge[from][to] || due && rank != e.rank[b.hash] || !due && !e.reach[from][to] {
			c.fail("G3", "%v is ahead of %v, which two thirds received first, and no cycle joins them", b, a)
		}
		c.Reached["pairs reversed by a cycle"]++
	}
}

// checkEffort requires an honest proposer to take something that is due, when
// nothing competes for the room.
func (c *Checker) checkEffort(b *block, line []ranked) {
	idle := len(b.Txs) == 1 && len(b.envelope.Queued)+len(b.envelope.Passed)+len(b.envelope.Wanted) == 0
	if !c.faulty[b.Proposer] && idle && len(line) > 0 && len(c.shut)+len(c.open) == 0 {
		c.fail("G4", "%s is honest, and takes none of %d due transactions", b.Proposer, len(line))
	}
}

// noteReportable lists what the votes on a block may not leave out of their reports.
func (c *Checker) noteReportable(b *simnet.Block, sidelined func(*tx) bool) {
	listed := map[*tx]bool{}
	c.reportable = nil
	for _, v := range b.Votes {
		if v == nil || c.faulty[v.Node] {
			continue
		}
		n := c.nodes[v.Node.Index]
		n.seenBefore = n.seen
		for _, h := range n.seen.txs {
			// A wanted body that no report can carry is set aside.
			if t := c.txs[h]; !listed[t] && !sidelined(t) && !c.expiring(t, n) && (!c.wanted[h] || len(t.body) <= smallestWanted) {
				listed[t], c.reportable = true, append(c.reportable, t)
			}
		}
	}
}
