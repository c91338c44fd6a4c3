package abci

import (
	"errors"
	"sync"
	"time"

	cmtabci "github.com/cometbft/cometbft/abci/types"

	errorsmod "cosmossdk.io/errors"

	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/arrivals"
	"github.com/fairorder/fairchain/internal/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// door is where transactions reach a node, under either of CometBFT's mempools.
type door struct {
	*Node
	ante sdk.AnteHandler
	// gossips is set under the app mempool, where CometBFT keeps no pool.
	gossips    bool
	precedence *precedence

	mu     sync.Mutex
	view   *view
	outbox outbox
}

func (d *door) checkTx(runTx sdk.RunTx, req *cmtabci.RequestCheckTx) (*cmtabci.ResponseCheckTx, error) {
	if d.gossips {
		defer d.precedence.client(time.After(maxClientWait))()
	}
	tx, ours, err := d.arrive(req.Tx, req.Type == cmtabci.CheckTxType_Recheck)
	switch {
	case err != nil:
		return sdkerrors.ResponseCheckTxWithEvents(err, 0, 0, nil, d.app.Trace()), nil
	case !ours:
		return d.config.CheckTx(runTx, req)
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
func (d *door) arrive(body []byte, again bool) (tx txinfo.Tx, ours bool, err error) {
	arrived := d.config.Clock()
	defer d.recoverInto(&err)
	d.mu.Lock()
	defer d.mu.Unlock()
	if err := d.open(); err != nil {
		return tx, false, err
	}
	stock := !d.view.ordered && !d.gossips
	if stock && d.log.Empty() {
		return tx, false, nil
	}
	hash := txinfo.Sum(body)
	if tx, ok := d.log.Pending(hash); ok {
		return tx, true, nil
	}
	// CometBFT's pool must let go of what has left the log. What it holds and the
	// log never saw was admitted before ordering was turned on.
	if status, ok := d.log.Status(hash); ok && again {
		return tx, true, types.ErrRefused.Wrapf("it has left the arrival log: %s %s", status.State, status.Reason)
	}
	tx, decoded, err := d.chain.Reader.Decode(body)
	if stock && !d.log.Follows(tx) {
		return tx, false, nil
	}
	if errors.Is(err, txinfo.ErrUndecodable) {
		return tx, true, sdkerrors.ErrTxDecode.Wrap(err.Error())
	}
	return tx, true, d.admit(tx, decoded, arrived)
}

func (d *door) admit(tx txinfo.Tx, decoded sdk.Tx, arrived time.Time) error {
	v := d.view
	if err := v.screen(tx); err != nil {
		return err
	}
	for _, slot := range tx.Slots {
		// A queued rival that this node never checked may be a forgery.
		if rival, ok := v.queuedSlots[slot]; ok {
			if status, _ := d.log.Status(rival); status.State == arrivals.Queued {
				return sdkerrors.ErrWrongSequence.Wrap("a transaction in the queue has its sequence or nonce")
			}
		}
	}
	if err := d.log.Check(tx); err != nil {
		return refusal(err)
	}
	ctx, keep := v.spent.CacheContext()
	if err := d.examine(ctx, tx, decoded); err != nil {
		return err
	}
	if err := d.log.Add(v, tx, arrived); err != nil {
		return refusal(err)
	}
	keep()
	if d.gossips {
		d.outbox.push(tx.Hash)
	}
	return nil
}

func refusal(err error) error {
	if errors.Is(err, arrivals.ErrRival) {
		return errorsmod.Wrap(sdkerrors.ErrWrongSequence, err.Error())
	}
	metrics.rejections.WithLabelValues("log-full").Inc()
	return types.ErrLogFull.Wrap(err.Error())
}

// open makes the first view, if a transaction arrives after a restart or a state
// sync and before the next commit.
func (d *door) open() error {
	if d.view != nil {
		return nil
	}
	height := d.app.LastBlockHeight()
	if height == 0 {
		return types.ErrRefused.Wrap("the chain has not made its first block; try again")
	}
	var at time.Time
	if store, ok := d.app.CommitMultiStore().(*rootmulti.Store); ok {
		if info, err := store.GetCommitInfo(height); err == nil {
			at = info.Timestamp
		}
	}
	if at.Unix() <= 0 { // a snapshot carries no time
		at = d.config.Clock()
	}
	v, err := d.look(height, at, 1)
	if err != nil {
		return err
	}
	d.view = v
	d.log.Commit(v, height, nil)
	return nil
}

// offered takes a body that a committed block offers. Every node judges it by
// committed state alone, without its own gas prices, so that all judge alike.
func (d *door) offered(body []byte) {
	tx, decoded, _ := d.chain.Reader.Decode(body)
	if err := d.examineAfresh(tx, decoded, false); err != nil {
		d.log.Drop(tx.Hash, err)
		return
	}
	d.log.Offered(d.view, tx)
}

// recheck drops a pending transaction that would now fail in the ante handler.
func (d *door) recheck(tx txinfo.Tx) {
	_, decoded, _ := d.chain.Reader.Decode(tx.Body)
	if err := d.examineAfresh(tx, decoded, true); err != nil {
		d.log.Drop(tx.Hash, err)
	}
}

func (d *door) examineAfresh(tx txinfo.Tx, decoded sdk.Tx, signed bool) error {
	if err := d.view.screen(tx); err != nil {
		return err
	}
	ctx, _ := d.view.ctx.CacheContext()
	return d.examine(ctx.WithMinGasPrices(nil).WithIsReCheckTx(signed), tx, decoded)
}
