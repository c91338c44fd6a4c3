package cometpool // SDK 0.54+

import (
	"errors"

	cmtmempool "github.com/cometbft/cometbft/mempool"
	"github.com/cometbft/cometbft/p2p"
	protomempool "github.com/cometbft/cometbft/proto/tendermint/mempool"

	"github.com/fairorder/fairchain/internal/node/shares"
)

// Reactor is CometBFT's own, except that the transactions that peers send go to the pool.
func (p *Pool) Reactor(own *cmtmempool.AppReactor) p2p.Reactor { return reactor{own, p} }

type reactor struct {
	*cmtmempool.AppReactor
	pool *Pool
}

func (r reactor) Receive(e p2p.Envelope) {
	batch, ok := e.Message.(*protomempool.Txs)
	if !ok || r.WaitSync() {
		r.AppReactor.Receive(e) // it says why it ignores them
		return
	}
	r.pool.Metrics.BatchSize.With("dir", "inbound").Observe(float64(len(batch.Txs)))
	for _, tx := range batch.Txs {
		if shares.IsMessage(tx) {
			// These are never sent again, so CometBFT's cache suits them.
			r.AppReactor.Receive(p2p.Envelope{Src: e.Src, ChannelID: e.ChannelID, Message: &protomempool.Txs{Txs: [][]byte{tx}}})
		} else if err := r.pool.insertTx(tx); err != nil && !errors.Is(err, cmtmempool.ErrTxInCache) {
			r.Logger.Debug("could not take a peer's transaction", "peer", e.Src.ID(), "cause", err)
		}
	}
}
