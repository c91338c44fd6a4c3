package seal

import (
	"crypto/ed25519"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"math/big"
	"time"

	sdkmath "cosmossdk.io/math"

	txtypes "github.com/cosmos/cosmos-sdk/types/tx"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// A Deposit is one that this program may spend.
type Deposit struct {
	ID          uint64
	SpendingKey ed25519.PrivateKey
}

// Terms are what a light carrier is made of, beside its transaction.
type Terms struct {
	ChainID string
	// Key is the chain's live key.
	Key     types.Key
	Deposit Deposit
	// GasPrice is in the deposit's denomination. Unset means no fee.
	GasPrice sdkmath.LegacyDec
	// ExpiryHeight is the last height that can take the carrier. Nodes admit one from
	// 2 to types.CarrierLifeBlocks past their last block, so aim for the middle. It is
	// brought forward to ten blocks before the transaction's own timeout height.
	ExpiryHeight int64
}

// Light seals a signed transaction in a light carrier, without asking any node.
// Broadcast what types.EncodeLightCarrier makes of it. A nil random means crypto/rand.
func Light(random io.Reader, terms Terms, signedTx []byte) (*types.LightCarrier, error) {
	gasLimit, err := gasLimitOf(signedTx)
	switch {
	case err != nil:
		return nil, err
	case len(terms.Deposit.SpendingKey) != ed25519.PrivateKeySize:
		return nil, errors.New("a light carrier needs its deposit's Ed25519 spending key")
	case terms.ChainID == "":
		return nil, errors.New("a light carrier needs the chain id")
	case terms.ExpiryHeight <= 0:
		return nil, errors.New("a light carrier needs an expiry height")
	}
	expiry, err := expiryFor(signedTx, terms.ExpiryHeight)
	if err != nil {
		return nil, err
	}
	// The ciphertext is bound to the fee, which depends on the ciphertext's length.
	fee, err := feeFor(types.SealGas(sealing.CiphertextBytes(len(signedTx)), gasLimit), terms.GasPrice)
	if err != nil {
		return nil, err
	}
	carrier := &types.LightCarrier{DepositId: terms.Deposit.ID, GasLimit: gasLimit, Fee: fee.Bytes(), ExpiryHeight: expiry}
	target := sealing.Target{ChainID: terms.ChainID, KeyID: terms.Key.Id, Signer: carrier.Binding()}
	if target.Key, err = curve.DecodeKey1(terms.Key.SealingKey); err != nil {
		return nil, fmt.Errorf("sealing key: %w", err)
	}
	if random == nil {
		random = rand.Reader
	}
	// Every chain that takes light carriers takes the cheaper scheme.
	if carrier.Ciphertext, err = sealing.Scheme2.Seal(random, target, signedTx); err != nil {
		return nil, err
	}
	carrier.Signature = ed25519.Sign(terms.Deposit.SpendingKey, carrier.SignBytes(terms.ChainID))
	return carrier, nil
}

// travelTime allows for a carrier's way to a block.
const travelTime = 15 * time.Second

// expiryFor keeps the chain from opening a transaction only to drop it, public, for its timeout.
func expiryFor(signedTx []byte, expiry int64) (int64, error) {
	var tx txtypes.Tx
	if err := tx.Unmarshal(signedTx); err != nil {
		return 0, err
	}
	least := txinfo.TimeoutMargin + travelTime
	if at := tx.Body.TimeoutTimestamp; at != nil && at.Unix() > 0 && time.Until(*at) < least {
		return 0, fmt.Errorf("a light carrier's transaction must time out at least %s from now, or never: sign it again", least)
	}
	switch height := tx.Body.TimeoutHeight; {
	case height == 0 || height >= uint64(expiry)+txinfo.TimeoutMarginBlocks:
		return expiry, nil
	case height <= txinfo.TimeoutMarginBlocks:
		return 0, fmt.Errorf("the timeout height %d is too near for a light carrier: sign again with a later one, or none", height)
	default:
		return int64(height) - txinfo.TimeoutMarginBlocks, nil
	}
}

// feeFor rounds up, as nodes do. It avoids LegacyDec's product, which panics on overflow.
func feeFor(gas uint64, price sdkmath.LegacyDec) (*big.Int, error) {
	fee := new(big.Int)
	if price.IsNil() {
		return fee, nil
	}
	one := sdkmath.LegacyOneDec().BigInt()
	fee.SetUint64(gas).Mul(fee, price.BigInt()).Add(fee, one).Sub(fee, big.NewInt(1)).Quo(fee, one)
	if price.IsNegative() || fee.BitLen() > sdkmath.MaxBitLen {
		return nil, errors.New("the gas price is negative, or too high for any deposit")
	}
	return fee, nil
}
