package types

import (
	"crypto/ed25519"
	"fmt"

	sdkmath "cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
)

// maxLifeBlocks keeps a deposit's last height from overflowing.
const maxLifeBlocks = 1 << 40

// Spendable is what its carriers may still cost.
func (d Deposit) Spendable() sdkmath.Int {
	if d.SpendLimit != nil {
		return sdkmath.MinInt(d.Balance.Amount, d.SpendLimit.Amount)
	}
	return d.Balance.Amount
}

func (d Deposit) validate() error {
	switch {
	case len(d.SpendingKey) != ed25519.PublicKeySize:
		return fmt.Errorf("the spending key has %d bytes, and an Ed25519 public key has %d", len(d.SpendingKey), ed25519.PublicKeySize)
	case !d.Balance.IsValid():
		return fmt.Errorf("%q is no amount of coins", d.Balance)
	case d.SpendLimit != nil && (!d.SpendLimit.IsValid() || d.SpendLimit.Denom != d.Balance.Denom):
		return fmt.Errorf("the spend limit must be an amount of %s", d.Balance.Denom)
	case d.LastHeight < 0 || d.LastHeight > 1<<62:
		return fmt.Errorf("%d is no height", d.LastHeight)
	}
	return nil
}

// ValidateBasic implements sdk.HasValidateBasic.
func (m *MsgOpenDeposit) ValidateBasic() error {
	if err := (Deposit{SpendingKey: m.SpendingKey, Balance: m.Amount, SpendLimit: m.SpendLimit}).validate(); err != nil {
		return ErrDeposit.Wrap(err.Error())
	}
	if m.LifeBlocks > maxLifeBlocks {
		return ErrDeposit.Wrapf("a life of %d blocks is too long; give 0 for no end", m.LifeBlocks)
	}
	return checkAmount(m.Amount)
}

// ValidateBasic implements sdk.HasValidateBasic.
func (m *MsgFundDeposit) ValidateBasic() error { return checkAmount(m.Amount) }

func checkAmount(amount sdk.Coin) error {
	if !amount.IsValid() || amount.IsZero() {
		return ErrDeposit.Wrapf("the amount is %q, and must be above zero", amount)
	}
	return nil
}
