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

// recheckPending drops what can no longer run or pay. It takes the oldest entries
// in order, with their fees adding up, and a few of the rest in turn.
func (m *Mempool) recheckPending(v *checkState) error {
	if m.log.Empty() {
		return nil
	}
	spent, err := m.newFeeState(v)
	if err != nil {
		return err
	}
	room := v.blockRoom()
	for range maxRecheckBatches {
		head := m.log.Head(room.Plus(recheckBlocks-1, room))
		if len(head) == 0 {
			break
		}
		for _, entry := range head {
			ctx, write := spent.branch()
			if entry.Rival { // only one of them will pay
				ctx, write = v.committed(), func() {}
			}
			if err := m.recheck(v, ctx, entry.Tx); err != nil {
				m.drop(entry.Tx, err)
			} else {
				write()
			}
		}
	}
	v.spent.Store(spent)
	for _, tx := range m.log.Sweep() {
		m.drop(tx, m.recheck(v, v.committed(), tx))
	}
	return nil
}

// recheck asks no price: what was accepted is never dropped for its own.
func (m *Mempool) recheck(v *checkState, ctx sdk.Context, tx txinfo.Tx) error {
	var decoded sdk.Tx
	if tx.Light == nil {
		decoded = m.forRecheck.get(m.chain.Reader, tx)
	}
	return m.checkAlone(v, ctx.WithIsReCheckTx(true), tx, decoded)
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
