// Package cometpool makes the arrival log look like CometBFT's flood mempool, to
// its RPC and to its peers.
//
// CometBFT's app mempool lists nothing, words its errors otherwise, and never
// forgets a transaction that it has seen, so one that failed or was dropped could
// not be sent again. This package takes its place on the way in. The way out,
// gossip, stays CometBFT's.
package cometpool

import (
	"sync"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	cmtconfig "github.com/cometbft/cometbft/config"
	cmtmempool "github.com/cometbft/cometbft/mempool"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
)

// App takes transactions from clients and from peers, concurrently.
type App interface {
	CheckTx(*cmtabci.RequestCheckTx) (*cmtabci.ResponseCheckTx, error)
	InsertTx(*cmtabci.RequestInsertTx) (*cmtabci.ResponseInsertTx, error)
}

// Pool is the way in under the app mempool. It is safe for concurrent use.
type Pool struct {
	cmtmempool.NopMempool
	app        App
	log        *arrivals.Log
	maxTxBytes int
	// Metrics may be replaced before the first use.
	Metrics *cmtmempool.Metrics

	mu   sync.Mutex
	seen *simplelru.LRU[txinfo.Hash, progress]
}

type progress uint8

const (
	checking progress = iota
	admitted
	succeeded
)

// New makes the pool in front of an application and its log.
func New(config *cmtconfig.MempoolConfig, app App, log *arrivals.Log) *Pool {
	size := 1
	size = max(size, config.SeenCacheSize) // SDK 0.54+
	// NewLRU fails only for a size below one.
	seen, _ := simplelru.NewLRU[txinfo.Hash, progress](size, nil)
	return &Pool{app: app, log: log, maxTxBytes: config.MaxTxBytes, Metrics: cmtmempool.NopMetrics(), seen: seen}
}

// CheckTx takes a client's transaction. As under flood it has answered when it
// returns, so a client's asynchronous broadcasts keep their order.
func (p *Pool) CheckTx(tx cmttypes.Tx, answer func(*cmtabci.ResponseCheckTx), _ cmtmempool.TxInfo) error {
	var res *cmtabci.ResponseCheckTx
	err := p.once(tx, func() (ok bool, err error) {
		res, err = p.app.CheckTx(&cmtabci.RequestCheckTx{Tx: tx})
		return err == nil && res.IsOK(), err
	})
	if err == nil && answer != nil {
		answer(res)
	}
	return err
}

func (p *Pool) insertTx(tx cmttypes.Tx) error {
	return p.once(tx, func() (bool, error) {
		res, err := p.app.InsertTx(&cmtabci.RequestInsertTx{Tx: tx})
		return err == nil && res.Code == cmtabci.CodeTypeOK, err
	})
}

// once offers a transaction to the application, unless it is being checked, is
// still held, or has succeeded.
func (p *Pool) once(tx cmttypes.Tx, offer func() (ok bool, err error)) (err error) {
	if p.maxTxBytes > 0 && len(tx) > p.maxTxBytes {
		return cmtmempool.ErrTxTooLarge{Max: p.maxTxBytes, Actual: len(tx)}
	}
	hash := txinfo.Sum(tx)
	if !p.claim(hash) {
		p.Metrics.AlreadyReceivedTxs.Add(1) // SDK 0.54+
		return cmtmempool.ErrTxInCache
	}
	var ok bool
	defer func() { p.release(hash, ok) }()
	if ok, err = offer(); ok {
		p.Metrics.TxSizeBytes.Observe(float64(len(tx)))
	} else {
		p.Metrics.FailedTxs.Add(1)
	}
	return err
}

// claim asks the log only about a repeat, and outside this lock. A newcomer that
// waited here for a commit would get a late stamp.
func (p *Pool) claim(hash txinfo.Hash) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if was, seen := p.seen.Peek(hash); seen && was == admitted {
		p.mu.Unlock()
		status, known := p.log.Status(hash)
		p.mu.Lock()
		if known && status.State != arrivals.Ran && status.State != arrivals.Dropped {
			return false
		}
	}
	if was, seen := p.seen.Peek(hash); seen && was != admitted {
		return false
	}
	p.seen.Add(hash, checking)
	return true
}

func (p *Pool) release(hash txinfo.Hash, ok bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch was, _ := p.seen.Peek(hash); {
	case was == succeeded:
	case ok:
		p.seen.Add(hash, admitted)
	default:
		p.seen.Remove(hash)
	}
}

// Executed notes a block's results. Only what succeeded stays a repeat.
func (p *Pool) Executed(txs [][]byte, results []*cmtabci.ExecTxResult) {
	for i, result := range results {
		if result.IsOK() {
			hash := txinfo.Sum(txs[i])
			p.mu.Lock()
			p.seen.Add(hash, succeeded)
			p.mu.Unlock()
		}
	}
	p.Metrics.Size.Set(float64(p.Size()))
	p.Metrics.SizeBytes.Set(float64(p.SizeBytes()))
}
