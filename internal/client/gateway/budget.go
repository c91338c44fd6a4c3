package gateway

import (
	"sync"
	"time"

	sdkmath "cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
)

// Limits bound what callers and nodes can make the deposit pay.
type Limits struct {
	// Signers are the only accounts that it serves. None means any.
	Signers []sdk.AccAddress
	// MaxGas is the most that a transaction may ask for.
	MaxGas uint64
	// MaxGasPrice is the most that a carrier pays, in the deposit's denomination.
	MaxGasPrice sdk.DecCoin
	// Budget and SignerBudget are what it pays in an hour: in all, and for one signer.
	Budget, SignerBudget sdkmath.Int
}

const (
	// DefaultAmount is the size of a new deposit, in any denomination.
	DefaultAmount = 100_000_000
	// DefaultMaxGas is far above an ordinary trade's.
	DefaultMaxGas = 5_000_000
	// SignersPerBudget is how many signers it takes, by default, to use up an hour's budget.
	SignersPerBudget = 4
)

// DefaultLimits lets a deposit of that size last ten hours at least. The price may
// rise tenfold, or from nothing to a billionth of the deposit.
func DefaultLimits(deposit sdk.Coin, gasPrice sdkmath.LegacyDec) Limits {
	return Limits{
		MaxGas:       DefaultMaxGas,
		MaxGasPrice:  sdk.DecCoin{Denom: deposit.Denom, Amount: sdkmath.LegacyMaxDec(gasPrice.MulInt64(10), deposit.Amount.ToLegacyDec().QuoInt64(1e9))},
		Budget:       deposit.Amount.QuoRaw(10),
		SignerBudget: deposit.Amount.QuoRaw(10 * SignersPerBudget),
	}
}

// budget counts fees in hours, each of which begins with its first fee.
type budget struct {
	limits Limits

	mu       sync.Mutex
	ends     time.Time
	spent    sdkmath.Int
	bySigner map[string]sdkmath.Int
}

// charge counts a fee, unless it would pass a limit. Nothing is given back: a
// node that refuses a carrier can still use it.
func (b *budget) charge(now time.Time, signer string, fee sdkmath.Int) error {
	if !fee.IsPositive() {
		return nil
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if !now.Before(b.ends) {
		b.ends, b.spent, b.bySigner = now.Add(time.Hour), sdkmath.ZeroInt(), map[string]sdkmath.Int{}
	}
	own, known := b.bySigner[signer]
	if !known {
		own = sdkmath.ZeroInt()
	}
	over := func(limit sdkmath.Int, whose, flag string) error {
		denom := b.limits.MaxGasPrice.Denom
		return sdkerrors.ErrMempoolIsFull.Wrapf("a carrier for %s%s would pass the %s%s that the gateway pays %s in an hour: try again in %s, or raise its %s",
			fee, denom, limit, denom, whose, b.ends.Sub(now).Round(time.Second), flag)
	}
	switch {
	case fee.GT(b.limits.SignerBudget.Sub(own)):
		return over(b.limits.SignerBudget, "for one signer", "--signer-budget")
	case fee.GT(b.limits.Budget.Sub(b.spent)):
		return over(b.limits.Budget, "in all", "--budget")
	}
	b.spent, b.bySigner[signer] = b.spent.Add(fee), own.Add(fee)
	return nil
}
