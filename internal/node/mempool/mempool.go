// Package mempool is where transactions reach a node, under either of CometBFT's
// mempools. It checks them against committed state, puts them in the arrival log,
// gossips them, and brings the log up to date after each commit.
package mempool

import (
	"sync"
	"sync/atomic"
	"time"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Config is what a mempool works with.
type Config struct {
	App   *baseapp.BaseApp
	Chain block.Chain
	Log   *arrivals.Log
	// Ante is the whole ante handler, with the module's own checks.
	Ante sdk.AnteHandler
	// StockCheckTx runs while everything is off, under flood.
	StockCheckTx sdk.CheckTxHandler
	// Gossips is set under the app mempool, where CometBFT keeps no pool.
	Gossips bool
	// Rechecks is set if CometBFT's own pool is rechecked after each commit.
	Rechecks bool
	// Clock stamps arrivals. Simulated says that it is not the system's, and so nothing may wait.
	Clock     func() time.Time
	Simulated bool
	Logger    log.Logger
}

// Mempool is safe for concurrent use.
type Mempool struct {
	config       Config
	app          *baseapp.BaseApp
	chain        block.Chain
	log          *arrivals.Log
	throttle     *throttle
	forRecheck   decodedTxs
	minGasPrices func() sdk.DecCoins

	// state is nil until the first commit or transaction. It is replaced under mu.
	state atomic.Pointer[checkState]

	// mu keeps the log and the check state in step. No transaction holds it
	// before its signatures and its fee have been checked.
	mu     sync.Mutex
	outbox outbox

	unpooled unpooledTxs
	refused  *refusedTxs
	stateful statefulTxs
}

// New builds a node's mempool.
func New(config Config) *Mempool {
	m := &Mempool{config: config, app: config.App, chain: config.Chain, log: config.Log, throttle: newThrottle()}
	m.unpooled.admitted, m.refused = map[txinfo.Hash]int64{}, newRefusedTxs()
	m.stateful.byHash = map[txinfo.Hash]*statefulTx{}
	// Only BaseApp's check context gives out this node's prices.
	m.minGasPrices = sync.OnceValue(func() sdk.DecCoins { return m.app.GetContextForCheckTx(nil).MinGasPrices() })
	if config.StockCheckTx == nil {
		m.config.StockCheckTx = stockCheckTx
	}
	if !config.Simulated {
		m.outbox.filled = make(chan struct{}, 1)
	}
	return m
}

// current returns the check state. It makes the first, if a transaction arrives
// after a restart or a state sync and before the next commit.
func (m *Mempool) current() (*checkState, error) {
	if v := m.state.Load(); v != nil {
		return v, nil
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if v := m.state.Load(); v != nil {
		return v, nil
	}
	height := m.app.LastBlockHeight()
	if height == 0 {
		return nil, types.ErrRefused.Wrap("the chain has not made its first block; try again")
	}
	var at time.Time
	if store, ok := m.app.CommitMultiStore().(*rootmulti.Store); ok {
		if info, err := store.GetCommitInfo(height); err == nil {
			at = info.Timestamp
		}
	}
	if at.Unix() <= 0 { // a snapshot carries no time
		at = m.config.Clock()
	}
	v, err := m.loadState(height, at, nil)
	if err != nil {
		return nil, err
	}
	m.log.Commit(v.reader(), height, nil)
	m.state.Store(v)
	return v, nil
}
