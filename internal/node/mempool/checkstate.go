package mempool

import (
	"time"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"

	coreheader "cosmossdk.io/core/header"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// checkState is the state of one committed height, as admission needs it. It reads an
// immutable version of the store and not BaseApp's check state, because under the
// app mempool transactions arrive while the next block is being committed.
type checkState struct {
	*state.TxFilter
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

// loadState reads a committed height.
func (m *Mempool) loadState(height int64, at time.Time, validators int) (*checkState, error) {
	store, err := m.app.CommitMultiStore().CacheMultiStoreWithVersion(height)
	if err != nil {
		return nil, err
	}
	ctx := sdk.NewContext(store, cmtproto.Header{ChainID: m.app.ChainID(), Height: height, Time: at}, true, m.config.Logger).
		WithHeaderInfo(coreheader.Info{ChainID: m.app.ChainID(), Height: height, Time: at}).
		WithExecMode(sdk.ExecModeCheck).
		WithIsSigverifyTx(true).
		WithMinGasPrices(m.minGasPrices())
	ctx = ctx.WithConsensusParams(m.app.GetConsensusParams(ctx))
	v := &checkState{height: height, ctx: ctx, queuedSlots: map[txinfo.Slot]txinfo.Hash{}, queuedTxs: map[txinfo.Hash]bool{}}
	v.spent, _ = ctx.CacheContext()
	if v.params, err = m.chain.Store.Params(ctx); err != nil {
		return nil, err
	}
	if v.queue, err = m.chain.Store.Queue(ctx); err != nil {
		return nil, err
	}
	v.ordered = !v.params.Off() || !v.queue.Empty() || m.chain.AppExtends
	for body := range v.queue.Plain() {
		tx := m.chain.Reader.Read(body)
		v.queuedTxs[tx.Hash] = true
		for _, slot := range tx.Slots {
			v.queuedSlots[slot] = tx.Hash
		}
	}
	limits := state.NewLimits(v.params, ctx.ConsensusParams(), validators)
	if !v.ordered || limits.TooSmall != nil {
		limits.TxBytes = limits.RoomBytes - 8 // no envelope shares the block
	}
	v.TxFilter, err = m.chain.Store.TxFilter(ctx, height+1, at, limits, v.params.Blind)
	return v, err
}

// Queued implements arrivals.Chain.
func (v *checkState) Queued(slot txinfo.Slot) bool {
	_, ok := v.queuedSlots[slot]
	return ok
}
