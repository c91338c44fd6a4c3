package state

import (
	"errors"
	"fmt"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/txinfo"
)

// Reasons for which a transaction is dropped, and which callers tell apart.
var (
	ErrTimedOut = errors.New("it has timed out")
	ErrSpent    = errors.New("its sequence or nonce has been used")
	ErrTooLarge = errors.New("it cannot fit a block")
)

// Ledger judges transactions against committed state, for one block. It is not
// safe for concurrent use.
type Ledger struct {
	ctx      sdk.Context
	accounts Accounts
	height   int64
	time     time.Time
	limits   Limits
	// Closed says why carriers are refused, if they are.
	Closed    error
	sequences map[string]uint64
}

// Ledger judges for the block of the given height and time.
func (s *Store) Ledger(ctx sdk.Context, height int64, at time.Time, limits Limits, blind bool) (*Ledger, error) {
	l := &Ledger{ctx: ctx, accounts: s.Accounts, height: height, time: at, limits: limits, sequences: map[string]uint64{}}
	if !blind {
		l.Closed = errors.New("it is a carrier, and blind is off")
		return l, nil
	}
	_, live, err := s.Keys.Live(ctx)
	if !live {
		l.Closed = errors.New("it is a carrier, and the validators have no key yet")
	}
	return l, err
}

// Sequence is the signer's first unused sequence.
func (l *Ledger) Sequence(signer string) uint64 {
	if sequence, ok := l.sequences[signer]; ok {
		return sequence
	}
	// Only accounts that exist are remembered, so strangers cannot grow the map.
	account := l.accounts.GetAccount(l.ctx, sdk.AccAddress(signer))
	if account == nil {
		return 0
	}
	l.sequences[signer] = account.GetSequence()
	return account.GetSequence()
}

// Spent reports whether committed state has used a slot.
func (l *Ledger) Spent(slot txinfo.Slot) bool {
	if !slot.Unordered {
		return slot.Number < l.Sequence(slot.Signer)
	}
	used, err := l.accounts.ContainsUnorderedNonce(l.ctx, []byte(slot.Signer), time.Unix(0, int64(slot.Number)))
	if err != nil {
		panic(err) // the store has failed; GetAccount panics likewise
	}
	return used
}

// Screen says why a transaction must be dropped, or returns nil.
func (l *Ledger) Screen(tx txinfo.Tx) error {
	if err := l.Unfit(tx); err != nil {
		return err
	}
	for _, slot := range tx.Slots {
		if l.Spent(slot) {
			return ErrSpent
		}
	}
	return nil
}

// Unfit is the part of Screen that reads no account.
func (l *Ledger) Unfit(tx txinfo.Tx) error {
	switch {
	case tx.Flaw != nil:
		return tx.Flaw
	case len(tx.Body) > l.limits.TxBytes:
		return fmt.Errorf("%w: it has %d bytes, and the limit is %d", ErrTooLarge, len(tx.Body), l.limits.TxBytes)
	case tx.Gas > l.limits.Gas:
		return fmt.Errorf("%w: it asks for %d gas, and max_gas is %d", ErrTooLarge, tx.Gas, l.limits.Gas)
	case tx.TimeoutHeight > 0 && uint64(l.height) > tx.TimeoutHeight:
		return ErrTimedOut
	// x/auth forgets a nonce at the very instant of its timeout, when its ante
	// handler would still accept a replay. So that instant counts as too late.
	case (tx.Unordered || !tx.TimeoutTime.IsZero()) && !tx.TimeoutTime.After(l.time):
		return ErrTimedOut
	case tx.Carrier:
		return l.Closed
	}
	return nil
}
