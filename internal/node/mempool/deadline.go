package mempool

import (
	"time"

	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

const (
	// queueBlocks is how long a batch stays in the queue, with shares in votes.
	queueBlocks = 2
	// maxInterval caps the estimate of a block's time, which a halt would stretch.
	maxInterval = 10 * time.Second
	// maxDelayBlocks caps the estimate of a delay in blocks, which two blocks in quick succession would stretch.
	maxDelayBlocks = 20
	// timeSlack allows for a block's time being a little after this node's vote.
	timeSlack = 250 * time.Millisecond
)

// deadline is the earliest block that can take a transaction, and the wait in the
// queue after that. Whatever times out before it runs would take room and pay nothing.
type deadline struct {
	height      int64
	time        time.Time
	queueBlocks int64
	interval    time.Duration
	farTimeouts bool
}

// nextBlock is the deadline of a transaction that has been reported already.
func (v *checkState) nextBlock() deadline {
	d := deadline{height: v.height + 1, time: v.ctx.BlockTime(), interval: v.interval, farTimeouts: v.filter.FarTimeouts}
	if v.queueing {
		d.queueBlocks = queueBlocks
	}
	return d
}

// deadline is that of a transaction that has yet to be reported.
func (m *Mempool) deadline(v *checkState) deadline {
	d := v.nextBlock()
	if v.params.Rule() != ordering.None {
		// Blocks' times bound the clock, so that a wrong one refuses nothing more.
		d.height, d.time = d.height+1, d.time.Add(min(max(m.config.Clock().Sub(d.time), 0), 2*maxInterval)+timeSlack)
	}
	return d
}

// after is the deadline of a transaction that has a delay to serve first.
func (d deadline) after(delay time.Duration) deadline {
	if d.time = d.time.Add(delay); d.interval > 0 {
		d.height += min(int64(delay/d.interval), maxDelayBlocks)
	}
	return d
}

func (d deadline) refusal(tx txinfo.Tx) error {
	switch {
	case tx.Carrier: // it is done once its batch is sealed
	case d.farTimeouts:
		d.height, d.time = d.height+txinfo.TimeoutMarginBlocks, d.time.Add(txinfo.TimeoutMargin)
	default:
		d.height, d.time = d.height+d.queueBlocks, d.time.Add(time.Duration(d.queueBlocks)*d.interval)
	}
	switch {
	case tx.TimeoutHeight > 0 && tx.TimeoutHeight < uint64(d.height):
		return sdkerrors.ErrTxTimeoutHeight.Wrapf("block height: %d, timeout height: %d; the least timeout height that can work is %d", d.height, tx.TimeoutHeight, d.height)
	case !tx.TimeoutTime.IsZero() && !tx.TimeoutTime.After(d.time):
		return sdkerrors.ErrTxTimeout.Wrapf("block time: %s, timeout timestamp: %s; it cannot run before that time", d.time.UTC(), tx.TimeoutTime)
	}
	return nil
}

// TooLate returns a test for what would time out even if it were reported now.
func (m *Mempool) TooLate() func(txinfo.Tx) bool {
	v := m.state.Load()
	if v == nil {
		return func(txinfo.Tx) bool { return false }
	}
	d := m.deadline(v)
	return func(tx txinfo.Tx) bool { return d.refusal(tx) != nil }
}
