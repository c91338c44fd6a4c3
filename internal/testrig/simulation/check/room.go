package check

import "slices"

// overWindow reports whether one of a transaction's signers has more than a block
// holds among it and the others that a node has pending or queued.
func (c *Checker) overWindow(n *node, t *tx) bool {
	return slices.ContainsFunc(t.slots, func(s slot) bool {
		var gas uint64
		var bytes int64
		for _, other := range c.txs {
			switch n.Status(other.body).State {
			case "stamped", "deferred", "queued":
				if slices.ContainsFunc(other.slots, func(o slot) bool { return o.signer == s.signer }) {
					gas, bytes = gas+other.gas, bytes+int64(len(other.body))
				}
			}
		}
		return gas > c.state.maxGas || bytes > c.net.MaxTxBytes()-10_000
	})
}

// room is the gas that has been had for less than its price.
type room struct {
	// By signer, the gas that it has paid for, and that it has failed to pay for.
	paid, free map[string]uint64
	// cheap is the gas that has run below the honest nodes' price, and turns counts
	// the blocks whose proposers could have put such gas in.
	cheap, turns uint64
}

// checkRoom is G9. An account that empties itself wastes one block's gas, and one
// more if it had paid for as much. A proposer's turn lets in one block's gas below the price.
func (c *Checker) checkRoom(b *block) {
	r, maxGas := &c.room, max(c.state.maxGas, c.mostGas)
	if c.mostGas = maxGas; maxGas > 1<<40 {
		return
	}
	if c.faulty[b.Proposer] || b.envelope != nil && len(b.envelope.Offered) > 0 {
		r.turns++
	}
	for i, t := range c.readAll(b.Txs) {
		if t.junk || t.light || t.traits&Broke == 0 && t.traits&Cheap == 0 {
			continue
		}
		signer := t.slots[0].signer
		switch {
		case t.traits&Cheap != 0:
			r.cheap += t.gas
			c.Reached["ran below the price"]++
		case len(b.Result.TxResults[i].Events) > 0: // the ante handler took its fee
			r.paid[signer] += t.gas
		case !t.offered && !t.queuedCopy && !c.faulty[b.Proposer] && b.envelope != nil:
			r.free[signer] += t.gas
			c.Reached["failed for free"]++
		}
		if r.cheap > r.turns*maxGas {
			c.fail("G9", "%d gas has run below the price, after %d turns with blocks of %d", r.cheap, r.turns, maxGas)
		}
		if r.free[signer] > maxGas+min(r.paid[signer], maxGas) {
			c.fail("G9", "%v brings its signer's free gas to %d, with blocks of %d", t, r.free[signer], maxGas)
		}
	}
}
