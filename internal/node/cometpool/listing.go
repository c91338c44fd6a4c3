package cometpool

import cmttypes "github.com/cometbft/cometbft/types"

// Size counts what is pending, for num_unconfirmed_txs.
func (p *Pool) Size() int {
	stamped, side, _ := p.log.Size()
	return stamped + side
}

// SizeBytes is the size of what is pending.
func (p *Pool) SizeBytes() int64 {
	_, _, bytes := p.log.Size()
	return int64(bytes)
}

// ReapMaxTxs lists the oldest of what is pending, for unconfirmed_txs.
func (p *Pool) ReapMaxTxs(limit int) cmttypes.Txs {
	page, _ := p.log.List("", 0, limit)
	txs := make(cmttypes.Txs, len(page))
	for i, listed := range page {
		txs[i] = listed.Body
	}
	return txs
}
