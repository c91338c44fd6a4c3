package cometpool

import (
	"fmt"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	cmtmempool "github.com/cometbft/cometbft/mempool"
	"github.com/cometbft/cometbft/p2p"
	cmttypes "github.com/cometbft/cometbft/types"
)

// Throttle makes clients wait while peers have a backlog.
type Throttle interface {
	AwaitTurn() (done func(), err error)
	ServePeer() (done func())
}

// Throttled is the flood mempool as clients reach it.
func Throttled(pool cmtmempool.Mempool, throttle Throttle) cmtmempool.Mempool {
	return throttled{pool, throttle}
}

type throttled struct {
	cmtmempool.Mempool
	throttle Throttle
}

func (p throttled) CheckTx(tx cmttypes.Tx, answer func(*cmtabci.ResponseCheckTx), info cmtmempool.TxInfo) error {
	done, err := p.throttle.AwaitTurn()
	if err != nil {
		return fmt.Errorf("mempool is full: %s", err.Error())
	}
	defer done()
	return p.Mempool.CheckTx(tx, answer, info)
}

// FloodReactor is CometBFT's own, and tells the throttle when it serves a peer.
func FloodReactor(own *cmtmempool.Reactor, throttle Throttle) p2p.Reactor {
	return floodReactor{own, throttle}
}

type floodReactor struct {
	*cmtmempool.Reactor
	throttle Throttle
}

func (r floodReactor) Receive(e p2p.Envelope) {
	defer r.throttle.ServePeer()()
	r.Reactor.Receive(e)
}
