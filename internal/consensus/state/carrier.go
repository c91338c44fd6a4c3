package state

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"

	"github.com/cometbft/cometbft/crypto/ed25519"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

var errLightOnly = errors.New("this chain takes only light carriers; open a deposit and seal with that")

// Admit checks a carrier's message against the parameters and the keys.
func (s *Store) Admit(ctx sdk.Context, msg *types.MsgSeal) (keys.Admitted, error) {
	// SealGas covers these reads, so a wallet can work out a carrier's gas
	// without knowing how large the key's record is.
	ctx = unmetered(ctx)
	params, err := s.Params(ctx)
	if err != nil {
		return keys.Admitted{}, err
	}
	if !params.Blind {
		return keys.Admitted{}, types.ErrCarrier.Wrap("blind is off; send the transaction plain")
	}
	if policy, err := s.Policy(ctx); err != nil || policy.LightCarriersOnly {
		return keys.Admitted{}, cmp.Or(err, types.ErrCarrier.Wrap(errLightOnly.Error()))
	}
	sender, err := s.Accounts.AddressCodec().StringToBytes(msg.Sender)
	if err != nil {
		return keys.Admitted{}, types.ErrCarrier.Wrapf("sender: %v", err)
	}
	if c, err := sealing.Parse(msg.Ciphertext); err == nil && c.Scheme != sealing.Scheme1 {
		if rules, err := s.Rules(ctx); err != nil || !rules.Scheme2 {
			return keys.Admitted{}, cmp.Or(err, types.ErrCarrier.Wrap("this chain takes only ciphertexts of scheme 1 until its upgrade"))
		}
	}
	admitted, err := s.Keys.Admit(ctx, sender, msg.Ciphertext)
	if err != nil {
		return keys.Admitted{}, types.ErrCarrier.Wrap(err.Error())
	}
	return admitted, nil
}

// CheckLight says why a light carrier must be dropped, given what others ahead of
// it will cost its deposit. It leaves the signature and the proof to VerifyLight.
func (f *TxFilter) CheckLight(tx txinfo.Tx, ahead *big.Int) (types.Deposit, error) {
	deposit, err := f.store.Deposits.Get(f.ctx, tx.Light.Deposit)
	if err != nil {
		return deposit, err
	}
	used, err := f.store.Deposits.Used(f.ctx, tx)
	switch cost := new(big.Int).Add(ahead, tx.Light.Fee); {
	case err != nil:
		return deposit, err
	case used:
		return deposit, ErrUsed
	case deposit.LastHeight > 0 && f.height > deposit.LastHeight:
		return deposit, fmt.Errorf("deposit %d ended at height %d", deposit.Id, deposit.LastHeight)
	case cost.Cmp(deposit.Spendable().BigInt()) > 0:
		return deposit, sdkerrors.ErrInsufficientFunds.Wrapf("deposit %d can spend %s%s, and its carriers cost %s",
			deposit.Id, deposit.Spendable(), deposit.Balance.Denom, cost)
	}
	return deposit, nil
}

// VerifyLight checks a light carrier's signature, by its deposit's key, and its proof.
// It uses CometBFT's Ed25519, which follows ZIP-215, so that every build agrees.
func (f *TxFilter) VerifyLight(tx txinfo.Tx, spendingKey ed25519.PubKey) error {
	carrier, err := types.DecodeLightCarrier(tx.Body)
	if err != nil {
		return err
	}
	if signed := (signature{tx.Hash, string(spendingKey), f.ctx.ChainID()}); !f.store.verified.Contains(signed) {
		if !spendingKey.VerifySignature(carrier.SignBytes(signed.chainID), carrier.Signature) {
			return sdkerrors.ErrUnauthorized.Wrapf("it is not signed by the spending key of deposit %d, for this chain", carrier.DepositId)
		}
		f.store.verified.Add(signed, struct{}{})
	}
	_, err = f.store.Keys.Admit(f.ctx, carrier.Binding(), carrier.Ciphertext)
	return err
}

// signature names all that a check of one depends on, so remembering it changes no result.
type signature struct {
	carrier      txinfo.Hash
	key, chainID string
}

const signaturesKept = 1 << 14
