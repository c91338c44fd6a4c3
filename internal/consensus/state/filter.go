package state

import (
	"errors"
	"fmt"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/classes"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// MinInnerGas is the least that a light carrier declares. Garbage runs nothing, so
// this pays for its dearer opening. A real transaction needs more in any case.
const MinInnerGas = 40_000

// Reasons for which a transaction is dropped, and which callers tell apart.
var (
	ErrTimedOut = errors.New("it has timed out")
	ErrUsed     = errors.New("its sequence or nonce has been used")
	ErrTooLarge = errors.New("it cannot fit a block")
)

// TxFilter says which transactions one block must drop, by committed state. It is not
// safe for concurrent use.
type TxFilter struct {
	Classes classes.Table
	// FarTimeouts is set if plain transactions, too, must keep their timeouts away from their batch's opening.
	FarTimeouts bool

	ctx    sdk.Context
	store  *Store
	height int64
	time   time.Time
	limits Limits
	// These say why carriers are refused, if they are.
	noSDKCarriers, noLightCarriers error
	sequences                      map[string]uint64
}

// TxFilter makes the filter for the block of the given height and time.
func (s *Store) TxFilter(ctx sdk.Context, height int64, at time.Time, limits Limits, blind bool) (*TxFilter, error) {
	f := &TxFilter{ctx: ctx, store: s, height: height, time: at, limits: limits, sequences: map[string]uint64{}}
	rules, err := s.Rules(ctx)
	if err != nil {
		return nil, err
	}
	if f.Classes, err = s.Classes(ctx); err != nil {
		return nil, err
	}
	if f.noSDKCarriers, f.noLightCarriers, err = s.whyNoCarriers(ctx, blind); !rules.LightCarriers {
		f.noLightCarriers = txinfo.ErrUndecodable
	}
	f.FarTimeouts = errors.Is(f.noSDKCarriers, errLightOnly)
	return f, err
}

func (s *Store) whyNoCarriers(ctx sdk.Context, blind bool) (sdkCarriers, light, err error) {
	if !blind {
		why := errors.New("it is a carrier, and blind is off")
		return why, why, nil
	}
	if _, live, err := s.Keys.Live(ctx); !live {
		why := errors.New("it is a carrier, and the validators have no key yet")
		return why, why, err
	}
	policy, err := s.Policy(ctx)
	if policy.LightCarriersOnly {
		sdkCarriers = errLightOnly
	}
	return sdkCarriers, nil, err
}

// With is the same filter on another context of the same state, for another goroutine.
func (f *TxFilter) With(ctx sdk.Context) *TxFilter {
	own := *f
	own.ctx, own.sequences = ctx, map[string]uint64{}
	return &own
}

// Sequence is the signer's first unused sequence.
func (f *TxFilter) Sequence(signer string) uint64 {
	if sequence, ok := f.sequences[signer]; ok {
		return sequence
	}
	// Only accounts that exist are remembered, so strangers cannot grow the map.
	account := f.store.Accounts.GetAccount(f.ctx, sdk.AccAddress(signer))
	if account == nil {
		return 0
	}
	f.sequences[signer] = account.GetSequence()
	return account.GetSequence()
}

// Used reports whether committed state has used a slot.
func (f *TxFilter) Used(slot txinfo.Slot) bool {
	if !slot.Unordered {
		return slot.Number < f.Sequence(slot.Signer)
	}
	if slot.Deposit() {
		return false // CheckLight knows it by more than its slot
	}
	used, err := f.store.Accounts.ContainsUnorderedNonce(f.ctx, []byte(slot.Signer), time.Unix(0, int64(slot.Number)))
	if err != nil {
		panic(err) // the store has failed; GetAccount panics likewise
	}
	return used
}

// Check says why a transaction must be dropped, or returns nil.
func (f *TxFilter) Check(tx txinfo.Tx) error {
	if err := f.CheckBasic(tx); err != nil {
		return err
	}
	for _, slot := range tx.Slots {
		if f.Used(slot) {
			return ErrUsed
		}
	}
	return nil
}

// CheckBasic is the part of Check that reads no account.
func (f *TxFilter) CheckBasic(tx txinfo.Tx) error {
	switch {
	case tx.Flaw != nil:
		return tx.Flaw
	case tx.Light != nil && f.noLightCarriers != nil:
		return f.noLightCarriers
	case len(tx.Body) > f.limits.TxBytes:
		return fmt.Errorf("%w: it has %d bytes, and the limit is %d", ErrTooLarge, len(tx.Body), f.limits.TxBytes)
	case tx.Gas > f.limits.Gas:
		return fmt.Errorf("%w: it asks for %d gas, and max_gas is %d", ErrTooLarge, tx.Gas, f.limits.Gas)
	case tx.TimeoutHeight > 0 && uint64(f.height) > tx.TimeoutHeight:
		return ErrTimedOut
	// x/auth forgets a nonce at the very instant of its timeout, when its ante
	// handler would still accept a replay. So that instant counts as too late.
	case (tx.Unordered || !tx.TimeoutTime.IsZero()) && !tx.TimeoutTime.After(f.time):
		return ErrTimedOut
	case tx.Light != nil && tx.TimeoutHeight > uint64(f.height)+types.CarrierLifeBlocks:
		return fmt.Errorf("it expires at height %d, which is over %d blocks ahead", tx.TimeoutHeight, types.CarrierLifeBlocks)
	case tx.Light != nil && tx.Light.InnerGas < MinInnerGas:
		return fmt.Errorf("it declares %d gas for its transaction, and the least is %d", tx.Light.InnerGas, MinInnerGas)
	case tx.SDKCarrier():
		return f.noSDKCarriers
	}
	return nil
}
