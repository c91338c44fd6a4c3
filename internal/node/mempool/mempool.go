// Package mempool is where transactions reach a node, under either of CometBFT's
// mempools. It checks them against committed state, puts them in the arrival log,
// gossips them, and brings the log up to date after each commit.
package mempool

import (
	"errors"
	"sync"
	"time"

	cmtabci "github.com/cometbft/cometbft/abci/types"

	errorsmod "cosmossdk.io/errors"
	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/internal/node/metrics"
	"github.com/fairorder/fairchain/internal/node/panics"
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
	minGasPrices func() sdk.DecCoins

	mu     sync.Mutex
	state  *checkState
	outbox outbox
}

// New builds a node's mempool.
func New(config Config) *Mempool {
	m := &Mempool{config: config, app: config.App, chain: config.Chain, log: config.Log, throttle: newThrottle()}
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

// CheckTx takes a client's transaction or, under flood, a peer's.
func (m *Mempool) CheckTx(runTx sdk.RunTx, req *cmtabci.RequestCheckTx) (*cmtabci.ResponseCheckTx, error) {
	if m.config.Gossips {
		defer m.throttle.client(time.After(maxClientWait))()
	}
	tx, ours, err := m.arrive(req.Tx, req.Type == cmtabci.CheckTxType_Recheck)
	switch {
	case err != nil:
		return sdkerrors.ResponseCheckTxWithEvents(err, 0, 0, nil, m.app.Trace()), nil
	case !ours:
		return m.config.StockCheckTx(runTx, req)
	}
	return &cmtabci.ResponseCheckTx{GasWanted: int64(tx.Gas)}, nil
}

func stockCheckTx(runTx sdk.RunTx, req *cmtabci.RequestCheckTx) (*cmtabci.ResponseCheckTx, error) {
	gas, result, events, err := runTx(req.Tx, nil)
	if err != nil {
		return sdkerrors.ResponseCheckTxWithEvents(err, gas.GasWanted, gas.GasUsed, events, false), nil
	}
	return &cmtabci.ResponseCheckTx{
		GasWanted: int64(gas.GasWanted), GasUsed: int64(gas.GasUsed), Log: result.Log, Data: result.Data, Events: result.Events,
	}, nil
}

// arrive admits a transaction to the log, unless it is the stock chain's to check.
func (m *Mempool) arrive(body []byte, again bool) (tx txinfo.Tx, ours bool, err error) {
	arrived := m.config.Clock()
	defer panics.Recover(m.config.Logger, &err)
	m.mu.Lock()
	defer m.mu.Unlock()
	if err := m.open(); err != nil {
		return tx, false, err
	}
	stock := !m.state.ordered && !m.config.Gossips
	if stock && m.log.Empty() {
		return tx, false, nil
	}
	hash := txinfo.Sum(body)
	if tx, ok := m.log.Pending(hash); ok {
		return tx, true, nil
	}
	// CometBFT's pool must let go of what has left the log. What it holds and the
	// log never saw was admitted before ordering was turned on.
	if status, ok := m.log.Status(hash); ok && again {
		return tx, true, types.ErrRefused.Wrapf("it has left the arrival log: %s %s", status.State, status.Reason)
	}
	tx, decoded, err := m.chain.Reader.Decode(body)
	if stock && !m.log.Follows(tx) {
		return tx, false, nil
	}
	if errors.Is(err, txinfo.ErrUndecodable) {
		return tx, true, sdkerrors.ErrTxDecode.Wrap(err.Error())
	}
	return tx, true, m.admit(tx, decoded, arrived)
}

func (m *Mempool) admit(tx txinfo.Tx, decoded sdk.Tx, arrived time.Time) error {
	v := m.state
	if err := v.check(tx); err != nil {
		return err
	}
	for _, slot := range tx.Slots {
		// A queued rival that this node never checked may be a forgery.
		if rival, ok := v.queuedSlots[slot]; ok {
			if status, _ := m.log.Status(rival); status.State == arrivals.Queued {
				return sdkerrors.ErrWrongSequence.Wrap("a transaction in the queue has its sequence or nonce")
			}
		}
	}
	if err := m.log.Check(tx); err != nil {
		return refusal(err)
	}
	ctx, keep := v.spent.CacheContext()
	if err := m.runAnte(ctx, tx, decoded); err != nil {
		return err
	}
	if err := m.log.Add(v, tx, arrived); err != nil {
		return refusal(err)
	}
	keep()
	if m.config.Gossips {
		m.outbox.push(tx.Hash)
	}
	return nil
}

func refusal(err error) error {
	if errors.Is(err, arrivals.ErrRival) {
		return errorsmod.Wrap(sdkerrors.ErrWrongSequence, err.Error())
	}
	metrics.Rejected("log-full")
	return types.ErrLogFull.Wrap(err.Error())
}

// open makes the first check state, if a transaction arrives after a restart or a state
// sync and before the next commit.
func (m *Mempool) open() error {
	if m.state != nil {
		return nil
	}
	height := m.app.LastBlockHeight()
	if height == 0 {
		return types.ErrRefused.Wrap("the chain has not made its first block; try again")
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
	v, err := m.loadState(height, at, 1)
	if err != nil {
		return err
	}
	m.state = v
	m.log.Commit(v, height, nil)
	return nil
}
