package mempool

import (
	"sync"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// feeState is committed state with the ante handlers of pending transactions run
// on it, so that one balance cannot cover two fees.
type feeState struct {
	ctx sdk.Context

	mu      sync.Mutex
	charged map[string]int // by payer
	effects effects
}

func (m *Mempool) newFeeState(v *checkState) (*feeState, error) {
	ctx, err := m.open(v.height, v.ctx.BlockTime())
	return &feeState{ctx: ctx, charged: map[string]int{}}, err
}

// keep adds all that a trial on this state wrote.
func (s *feeState) keep(t *trial) {
	t.keepFees()
	s.addEffects(t.effects)
}

func (s *feeState) addEffects(more effects) {
	more.applyTo(s.ctx.MultiStore())
	s.mu.Lock()
	defer s.mu.Unlock()
	s.effects = append(s.effects, more...)
}

// allEffects only grows, so its length tells whether a check has missed any.
func (s *feeState) allEffects() effects {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.effects
}

// charges counts what has been kept for a transaction's payer. If that changes
// during its check, the check read a balance that no longer holds.
func (s *feeState) charges(payer string) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.charged[payer]
}

func (s *feeState) charge(payer string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.charged[payer]++
}

// payer is whose coins pay the fee. It is empty if the transaction is malformed.
func payer(tx txinfo.Tx, decoded sdk.Tx) (address string) {
	defer func() { _ = recover() }() // the SDK panics on an address that does not parse
	fee, ok := decoded.(sdk.FeeTx)
	switch {
	case ok && len(fee.FeeGranter()) > 0:
		return string(fee.FeeGranter())
	case ok:
		return string(fee.FeePayer())
	case len(tx.Slots) > 0:
		return tx.Slots[0].Signer
	}
	return ""
}
