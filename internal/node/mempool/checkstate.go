package mempool

import (
	"errors"
	"sync/atomic"
	"time"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"

	coreheader "cosmossdk.io/core/header"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// checkState is one committed height, as admission needs it. It reads an immutable
// version of the store and not BaseApp's check state, because under the app
// mempool transactions arrive while the next block is being committed.
//
// It is safe for concurrent use: each caller gets a context of its own.
type checkState struct {
	height int64
	// interval is the time between the last two blocks.
	interval time.Duration
	// ctx is never written to. In spent, the fees of what is pending add up.
	ctx    sdk.Context
	spent  atomic.Pointer[feeState]
	filter *state.TxFilter

	params types.Params
	policy types.Policy
	// floorPrice is set if the policy has a price for congestion.
	floorPrice sdk.DecCoins
	limits     state.Limits
	queue      state.Queue
	// ordered is false on a stock chain, and queueing is set if a batch would join the queue.
	ordered, queueing bool
	stalled           bool

	queuedTxs   map[txinfo.Hash]bool
	queuedSlots map[txinfo.Slot]bool
	// These two count only what this node had checked. The rest may be forgeries.
	checkedSlots map[txinfo.Slot]bool
	checkedLoad  map[string]arrivals.Load
}

// loadState reads a committed height.
func (m *Mempool) loadState(height int64, at time.Time, votes []cmtabci.VoteInfo) (*checkState, error) {
	ctx, err := m.open(height, at)
	if err != nil {
		return nil, err
	}
	v, store := &checkState{height: height, ctx: ctx, interval: time.Second}, m.chain.Store
	if last := m.state.Load(); last != nil && last.height == height-1 {
		v.interval = min(max(at.Sub(last.ctx.BlockTime()), 0), maxInterval)
	}
	spent, spentErr := m.newFeeState(v)
	var paramsErr, policyErr, queueErr error
	v.spent.Store(spent)
	v.params, paramsErr = store.Params(ctx)
	v.policy, policyErr = store.Policy(ctx)
	v.queue, queueErr = store.Queue(ctx)
	_, live, liveErr := store.Keys.Live(ctx)
	stall, stallErr := store.Stall(ctx)
	if err := errors.Join(spentErr, paramsErr, policyErr, queueErr, liveErr, stallErr); err != nil {
		return nil, err
	}
	v.stalled = v.params.Rule() != ordering.None && state.IncludeHonest(stall.ClaimedBy, votes)
	if v.policy.CongestionBlocks > 0 {
		if v.floorPrice, err = m.floorPrice(ctx); err != nil {
			return nil, err
		}
	}
	m.indexQueue(v)
	v.ordered = !v.params.Off() || !v.queue.Empty() || m.chain.AppExtends
	v.queueing = v.params.Keyed() && live || !v.queue.Empty()
	v.limits = state.NewLimits(v.params, ctx.ConsensusParams(), len(votes))
	if !v.ordered || v.limits.TooSmall != nil {
		v.limits.TxBytes = v.limits.RoomBytes - 8 // no envelope shares the block
	}
	v.filter, err = store.TxFilter(ctx, height+1, at, v.limits, v.params.Blind)
	return v, err
}

// open branches a committed version. Unlike a branch of a branch, several goroutines may share it.
func (m *Mempool) open(height int64, at time.Time) (sdk.Context, error) {
	store, err := m.app.CommitMultiStore().CacheMultiStoreWithVersion(height)
	if err != nil {
		return sdk.Context{}, err
	}
	ctx := sdk.NewContext(store, cmtproto.Header{ChainID: m.app.ChainID(), Height: height, Time: at}, true, m.config.Logger).
		WithHeaderInfo(coreheader.Info{ChainID: m.app.ChainID(), Height: height, Time: at}).
		WithExecMode(sdk.ExecModeCheck).
		WithIsSigverifyTx(true)
	return ctx.WithConsensusParams(m.app.GetConsensusParams(ctx)), nil
}

func (m *Mempool) indexQueue(v *checkState) {
	v.queuedTxs, v.queuedSlots = map[txinfo.Hash]bool{}, map[txinfo.Slot]bool{}
	v.checkedSlots, v.checkedLoad = map[txinfo.Slot]bool{}, map[string]arrivals.Load{}
	for entry := range v.queue.Plain() {
		tx := m.chain.Reader.Read(entry.Body)
		v.queuedTxs[tx.Hash] = true
		_, checked := m.log.Status(tx.Hash)
		for _, slot := range tx.Slots {
			if v.queuedSlots[slot] = v.queuedSlots[slot] || checked || !entry.Skipped; checked {
				v.checkedSlots[slot], v.checkedLoad[slot.Signer] = true, v.checkedLoad[slot.Signer].Plus(1, arrivals.LoadOf(tx))
			}
		}
	}
}

func branch(ctx sdk.Context) (sdk.Context, func()) {
	store := ctx.MultiStore().CacheMultiStore()
	return ctx.WithMultiStore(store).WithGasMeter(storetypes.NewInfiniteGasMeter()).WithEventManager(sdk.NewEventManager()), store.Write
}

// committed reads the committed state. Writes to it are lost.
func (v *checkState) committed() sdk.Context {
	ctx, _ := branch(v.ctx)
	return ctx
}

// blockRoom is what one block can take.
func (v *checkState) blockRoom() arrivals.Load {
	return arrivals.Load{
		Gas: min(int64(v.limits.Gas), arrivals.Unlimited.Gas), Bytes: int64(v.limits.RoomBytes),
		Txs: int64(v.limits.ReportTxs), Carriers: int64(v.params.MaxSealedTxs),
	}
}

// stateReader implements arrivals.Chain, for one goroutine.
type stateReader struct {
	*state.TxFilter
	v *checkState
}

func (v *checkState) reader() stateReader {
	return stateReader{v.filter.With(v.ctx.WithGasMeter(storetypes.NewInfiniteGasMeter())), v}
}

func (r stateReader) Queued(slot txinfo.Slot) bool { return r.v.queuedSlots[slot] }

func (r stateReader) QueuedLoad(signer string) arrivals.Load { return r.v.checkedLoad[signer] }

func (r stateReader) Delay(tx txinfo.Tx) time.Duration { return r.v.delay(tx) }

func (v *checkState) delay(tx txinfo.Tx) time.Duration {
	if v.params.Off() {
		return 0
	}
	return v.filter.Classes.Of(tx.Info).Delay
}

// Window has no limit where a proposer takes from a log that has just been rechecked.
func (r stateReader) Window() arrivals.Load {
	window := arrivals.Unlimited
	if room := r.v.blockRoom(); r.v.params.Rule() != ordering.None || r.v.queueing {
		window.Gas, window.Bytes = room.Gas, room.Bytes
	}
	return window
}
