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
