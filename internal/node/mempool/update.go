package mempool

import (
	"math/big"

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
	m.forRecheck.rotate()
	v, err := m.loadState(b.Height, b.Time, b.DecidedLastCommit.Votes)
	if err != nil {
		return sdk.Context{}, err
	}
	m.advance(v, b)
	if b.Plan != nil {
		m.takeOffers(v, b.Plan.Envelope.Offered)
	}
	if err := m.recheckPending(v); err != nil {
		return sdk.Context{}, err
	}
	m.retryRefused()
	metrics.Backlog(m.log.Size())
	live, _, _ := m.chain.Store.Keys.Live(v.committed())
	metrics.Queue(v.queue, live)
	return v.committed(), nil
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
		m.log.Review(blockResult(b.Plan, b.Hash))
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

// retry gives the log back what failed on its sequence.
func (m *Mempool) retry(reader stateReader, b Committed) {
	wrong := sdkerrors.ErrWrongSequence
	for i, item := range b.Plan.Run() {
		if result := b.Results[i]; result.Codespace == wrong.Codespace() && result.Code == wrong.ABCICode() {
			m.log.Retry(reader, item.Tx)
		}
	}
}

// takeOffers stamps the bodies that a committed block offers. They are checked
// against committed state alone, so that all nodes agree.
//
// Those that this node would not have stamped, for their price or their signer's
// window, get one block's gas between them: what the proposer could have wasted on
// a stock chain. The rest wait for another of its turns.
func (m *Mempool) takeOffers(v *checkState, bodies [][]byte) {
	gasLeft, prices := v.limits.Gas, m.prices(v, true)
	for _, body := range bodies {
		tx, decoded, _ := m.chain.Reader.Decode(body)
		_, pending := m.log.Pending(tx.Hash)
		cheap := !pending && tx.Flaw == nil && !covers(feeOf(v, tx, decoded), tx.Gas, prices)
		if cheap && tx.Gas > gasLeft {
			continue
		}
		if err := m.checkAlone(v, v.committed().WithIsReCheckTx(pending), tx, decoded); err != nil {
			m.drop(tx, err)
			continue
		}
		m.unpooled.remove(tx.Hash)
		if forced := m.log.Offered(v.reader(), tx, tx.Gas <= gasLeft); forced || cheap {
			gasLeft -= tx.Gas
		}
	}
}

func feeOf(v *checkState, tx txinfo.Tx, decoded sdk.Tx) sdk.Coins {
	if tx.Light != nil {
		deposit, _ := v.reader().CheckLight(tx, new(big.Int))
		return lightFee(tx, deposit)
	}
	if fee, ok := decoded.(sdk.FeeTx); ok {
		return fee.GetFee()
	}
	return nil
}
