package mempool

import (
	cmtabci "github.com/cometbft/cometbft/abci/types"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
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
	m.forRecheck.rotate()
	v, err := m.loadState(b.Height, b.Time, b.DecidedLastCommit.Votes)
	if err != nil {
		return sdk.Context{}, err
	}
	if err := m.follow(v, b); err != nil {
		return sdk.Context{}, err
	}
	m.retryRefused()
	metrics.Backlog(m.log.Size())
	live, _, _ := m.chain.Store.Keys.Live(v.committed())
	metrics.Queue(v.queue, live)
	return v.committed(), nil
}

// follow holds back the transactions that have effects until the others' are restored.
func (m *Mempool) follow(v *checkState, b Committed) error {
	m.stateful.mu.Lock()
	defer m.stateful.mu.Unlock()
	m.advance(v, b)
	if b.Plan == nil {
		return m.recheckAll(v, nil)
	}
	return m.recheckAll(v, b.Plan.Envelope.Offered)
}

// advance moves the log and the check state on together.
func (m *Mempool) advance(v *checkState, b Committed) {
	removals, reader := m.removals(b), v.reader()
	m.mu.Lock()
	defer m.mu.Unlock()
	m.state.Store(v)
	m.log.Commit(reader, v.height, removals)
	// CometBFT ends its recheck of one height before it commits the next.
	m.dropUnpooled(m.unpooled.before(v.height-1, m.unpooled.all()))
	if b.Plan != nil {
		m.retry(reader, b)
		result := blockResult(b.Plan, b.Hash)
		result.Next = v.blockRoom()
		m.log.Review(result)
	}
	if v.params.Rule() == ordering.None || b.Plan == nil {
		m.log.Revive()
	}
	m.repeat(v.height)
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
