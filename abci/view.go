package abci

import (
	"time"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"

	coreheader "cosmossdk.io/core/header"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/state"
	"github.com/fairorder/fairchain/internal/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// view is the state of one committed height, as admission needs it. It reads an
// immutable version of the store and not BaseApp's check state, because under the
// app mempool transactions arrive while the next block is being committed.
type view struct {
	*state.Ledger
	height int64
	// ctx is never written to. In spent, the fees of what was admitted add up.
	ctx, spent sdk.Context
	params     types.Params
	queue      state.Queue
	// ordered is false on a stock chain.
	ordered bool

	queuedSlots map[txinfo.Slot]txinfo.Hash
	queuedTxs   map[txinfo.Hash]bool
}

// look makes the view of a committed height.
func (n *Node) look(height int64, at time.Time, validators int) (*view, error) {
	store, err := n.app.CommitMultiStore().CacheMultiStoreWithVersion(height)
	if err != nil {
		return nil, err
	}
	ctx := sdk.NewContext(store, cmtproto.Header{ChainID: n.app.ChainID(), Height: height, Time: at}, true, n.logger).
		WithHeaderInfo(coreheader.Info{ChainID: n.app.ChainID(), Height: height, Time: at}).
		WithExecMode(sdk.ExecModeCheck).
		WithIsSigverifyTx(true).
		WithMinGasPrices(n.minGasPrices())
	ctx = ctx.WithConsensusParams(n.app.GetConsensusParams(ctx))
	v := &view{height: height, ctx: ctx, queuedSlots: map[txinfo.Slot]txinfo.Hash{}, queuedTxs: map[txinfo.Hash]bool{}}
	v.spent, _ = ctx.CacheContext()
	if v.params, err = n.chain.Store.Params(ctx); err != nil {
		return nil, err
	}
	if v.queue, err = n.chain.Store.Queue(ctx); err != nil {
		return nil, err
	}
	v.ordered = !v.params.Off() || !v.queue.Empty() || n.chain.AppExtends
	for body := range v.queue.Plain() {
		tx := n.chain.Reader.Read(body)
		v.queuedTxs[tx.Hash] = true
		for _, slot := range tx.Slots {
			v.queuedSlots[slot] = tx.Hash
		}
	}
	limits := state.NewLimits(v.params, ctx.ConsensusParams(), validators)
	if !v.ordered || limits.Cramped != nil {
		limits.TxBytes = limits.RoomBytes - 8 // no envelope shares the block
	}
	v.Ledger, err = n.chain.Store.Ledger(ctx, height+1, at, limits, v.params.Blind)
	return v, err
}

// Queued implements arrivals.Chain.
func (v *view) Queued(slot txinfo.Slot) bool {
	_, ok := v.queuedSlots[slot]
	return ok
}

// minGasPrices are this node's own, which only BaseApp's check context gives out.
func (n *Node) minGasPrices() sdk.DecCoins {
	n.prices.Do(func() { n.prices.coins = n.app.GetContextForCheckTx(nil).MinGasPrices() })
	return n.prices.coins
}
