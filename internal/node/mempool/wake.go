package mempool

// Wake ends the wait of ReapTxs, for a caller that has something of its own to gossip.
func (m *Mempool) Wake() { m.outbox.signal() }
