package block

import (
	"cmp"
	"math/big"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// maxBadCarriers bounds the checks that one block can waste. It ends there.
const maxBadCarriers = 256

// lightCarriers follows those of one batch.
type lightCarriers struct {
	filter *state.TxFilter
	costs  map[uint64]*big.Int // by deposit
	taken  map[string]bool
	bad    int
}

func newLightCarriers(filter *state.TxFilter) *lightCarriers {
	return &lightCarriers{filter: filter, costs: map[uint64]*big.Int{}, taken: map[string]bool{}}
}

// check does for a light carrier what the ante handler does for any other.
func (l *lightCarriers) check(tx txinfo.Tx) (why error) {
	if tx.Light == nil {
		return nil
	}
	if why = l.flaw(tx); why != nil {
		l.bad++
	}
	return why
}

func (l *lightCarriers) flaw(tx txinfo.Tx) error {
	if l.taken[string(tx.Light.ID)] {
		return state.ErrUsed
	}
	deposit, err := l.filter.CheckLight(tx, l.cost(tx))
	if err != nil {
		return err
	}
	return l.filter.VerifyLight(tx, deposit.SpendingKey)
}

func (l *lightCarriers) take(tx txinfo.Tx) {
	l.costs[tx.Light.Deposit], l.taken[string(tx.Light.ID)] = new(big.Int).Add(l.cost(tx), tx.Light.Fee), true
}

func (l *lightCarriers) cost(tx txinfo.Tx) *big.Int {
	return cmp.Or(l.costs[tx.Light.Deposit], new(big.Int))
}
