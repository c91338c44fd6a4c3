package mempool

import (
	"cmp"
	"errors"
	"math/big"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

const (
	// recheckBlocks is how much of the log is rechecked: the reports are out for
	// the next block, and the next reports decide the one after.
	recheckBlocks = 2
	// maxRecheckBatches bounds a commit's work, however many entries fail.
	maxRecheckBatches = 64
)

// recheckRound is the work that follows one commit.
type recheckRound struct {
	*Mempool
	v *checkState
	// spent takes the fees and effects of all that passes. Queued has only the queue's effects.
	spent  *feeState
	queued sdk.Context
}

// recheckAll takes a block's offers, and drops what can no longer run or pay.
func (m *Mempool) recheckAll(v *checkState, offers [][]byte) error {
	if m.log.Empty() && len(m.stateful.list) == 0 && len(offers) == 0 {
		return nil
	}
	spent, err := m.newFeeState(v)
	if err != nil {
		return err
	}
	r := &recheckRound{Mempool: m, v: v, spent: spent, queued: v.committed()}
	r.restoreEffects()
	r.takeOffers(offers)
	r.recheckHead()
	v.spent.Store(spent)
	for _, tx := range m.log.Sweep() {
		if m.stateful.byHash[tx.Hash] == nil {
			_, err := m.recheck(v, v.ctx, spent.ctx, tx)
			m.drop(tx, err)
		}
	}
	return nil
}

// recheckHead takes the oldest entries in order, with their fees adding up.
func (r *recheckRound) recheckHead() {
	room := r.v.blockRoom()
	for range maxRecheckBatches {
		head := r.log.Head(room.Plus(recheckBlocks-1, room))
		if len(head) == 0 {
			return
		}
		for _, entry := range head {
			if r.stateful.byHash[entry.Hash] != nil {
				continue
			}
			fees := r.spent.ctx
			if entry.Rival { // only one of them will pay
				fees = r.v.ctx
			}
			t, err := r.recheck(r.v, fees, r.spent.ctx, entry.Tx)
			if r.drop(entry.Tx, err); err == nil && !entry.Rival {
				r.spent.keep(t)
			}
		}
	}
}

// recheck asks no price: what was accepted is never dropped for its own.
func (m *Mempool) recheck(v *checkState, fees, rest sdk.Context, tx txinfo.Tx) (*trial, error) {
	var decoded sdk.Tx
	if tx.Light == nil {
		decoded = m.forRecheck.get(m.chain.Reader, tx)
	}
	ctx, t := newTrial(fees, rest)
	return t, m.checkAlone(v, ctx.WithIsReCheckTx(true), tx, decoded)
}

// checkAlone checks a transaction whatever else the log holds.
func (m *Mempool) checkAlone(v *checkState, ctx sdk.Context, tx txinfo.Tx, decoded sdk.Tx) error {
	if err := cmp.Or(v.reader().Check(tx), v.nextBlock().refusal(tx)); err != nil {
		return err
	}
	if v.queuedTxs[tx.Hash] {
		return errors.New("it is in the queue")
	}
	if tx.Light != nil {
		filter := v.reader()
		deposit, err := filter.CheckLight(tx, new(big.Int))
		if err != nil || ctx.IsReCheckTx() {
			return err
		}
		return filter.VerifyLight(tx, deposit.SpendingKey)
	}
	_, err := m.runAnte(ctx, tx, decoded, ownSequence)
	return err
}

// drop does nothing without a reason.
func (m *Mempool) drop(tx txinfo.Tx, why error) {
	if why != nil {
		m.log.Drop(tx.Hash, why)
	}
}
