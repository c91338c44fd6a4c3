package mempool

import (
	cmtabci "github.com/cometbft/cometbft/abci/types"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/internal/node/metrics"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// Committed is a block that has just been committed.
type Committed struct {
	*cmtabci.RequestFinalizeBlock
	// Plan is nil on a stock chain. Results are those of its Run.
	Plan    *block.Plan
	Results []*cmtabci.ExecTxResult
}

// Update brings the log up to a committed block, and returns a context that reads its state.
func (m *Mempool) Update(b Committed) (sdk.Context, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	v, err := m.loadState(b.Height, b.Time, len(b.DecidedLastCommit.Votes))
	if err != nil {
		return sdk.Context{}, err
	}
	m.state = v
	for _, tx := range m.log.Commit(v, v.height, m.removals(b)) {
		m.recheck(tx)
	}
	if b.Plan != nil {
		m.retry(b)
		m.log.Review(blockResult(b.Plan, b.Hash))
		for _, body := range b.Plan.Envelope.Offered {
			m.offered(body)
		}
	}
	if v.params.Rule() == ordering.None || b.Plan == nil {
		m.log.Revive()
	}
	m.repeat(v.height)
	metrics.Backlog(m.log.Size())
	live, _, _ := m.chain.Store.Keys.Live(v.ctx)
	metrics.Queue(v.queue, live)
	ctx, _ := v.ctx.CacheContext()
	return ctx, nil
}

func (m *Mempool) removals(b Committed) (removals []arrivals.Removal) {
	if b.Plan != nil {
		return Removals(b.Plan)
	}
	if m.log.Empty() {
		return nil
	}
	for _, body := range b.Txs {
		removals = append(removals, arrivals.Removal{Tx: m.chain.Reader.Read(body), State: arrivals.Ran})
	}
	return removals
}

// retry gives the log back what failed on its sequence.
func (m *Mempool) retry(b Committed) {
	wrong := sdkerrors.ErrWrongSequence
	for i, item := range b.Plan.Run() {
		if result := b.Results[i]; result.Codespace == wrong.Codespace() && result.Code == wrong.ABCICode() {
			m.log.Retry(m.state, item.Tx)
		}
	}
}

// offered takes a body that a committed block offers. Every node checks it by
// committed state alone, without its own gas prices, so that all agree.
func (m *Mempool) offered(body []byte) {
	tx, decoded, _ := m.chain.Reader.Decode(body)
	if err := m.recheckAnte(tx, decoded, false); err != nil {
		m.log.Drop(tx.Hash, err)
		return
	}
	m.log.Offered(m.state, tx)
}

// recheck drops a pending transaction that would now fail in the ante handler.
func (m *Mempool) recheck(tx txinfo.Tx) {
	_, decoded, _ := m.chain.Reader.Decode(tx.Body)
	if err := m.recheckAnte(tx, decoded, true); err != nil {
		m.log.Drop(tx.Hash, err)
	}
}

func (m *Mempool) recheckAnte(tx txinfo.Tx, decoded sdk.Tx, signed bool) error {
	if err := m.state.check(tx); err != nil {
		return err
	}
	ctx, _ := m.state.ctx.CacheContext()
	return m.runAnte(ctx.WithMinGasPrices(nil).WithIsReCheckTx(signed), tx, decoded)
}
