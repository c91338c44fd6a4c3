package gateway

import (
	"bytes"
	"context"
	"slices"
	"time"

	cmttypes "github.com/cometbft/cometbft/types"

	sdkmath "cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	authsigning "github.com/cosmos/cosmos-sdk/x/auth/signing"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/internal/client/signature"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	// maxSigners and maxUnorderedLife are the SDK's defaults.
	maxSigners       = 7
	maxUnorderedLife = 10 * time.Minute
)

// check stands in for a node's CheckTx, with its codes. What needs no account comes first.
func (g *Gateway) check(ctx context.Context, tx txinfo.Tx, decoded sdk.Tx) error {
	if err := g.Limits.check(tx); err != nil {
		return err
	}
	header, err := g.Wallet.Header(ctx)
	if err != nil {
		return err
	}
	if err := checkTimeouts(tx, header); err != nil {
		return err
	}
	if err := g.checkFee(ctx, decoded); err != nil {
		return err
	}
	return g.checkSignatures(ctx, tx, decoded, header.ChainID)
}

func (l Limits) check(tx txinfo.Tx) error {
	switch {
	case tx.Gas == 0 || tx.Gas > l.MaxGas:
		return sdkerrors.ErrInvalidGasLimit.Wrapf("the gateway carries from 1 to %d gas, and the transaction asks for %d", l.MaxGas, tx.Gas)
	case len(tx.Slots) > maxSigners:
		return sdkerrors.ErrTooManySignatures.Wrapf("signatures: %d, limit: %d", len(tx.Slots), maxSigners)
	}
	for _, slot := range tx.Slots {
		if len(l.Signers) > 0 && !slices.ContainsFunc(l.Signers, func(a sdk.AccAddress) bool { return string(a) == slot.Signer }) {
			return sdkerrors.ErrUnauthorized.Wrapf("the gateway does not serve %s", sdk.AccAddress(slot.Signer))
		}
	}
	return nil
}

func checkTimeouts(tx txinfo.Tx, header *cmttypes.Header) error {
	// Its carrier needs one block, and it opens in the next at the earliest.
	earliest := uint64(header.Height) + 2
	switch {
	case tx.TimeoutHeight != 0 && tx.TimeoutHeight < earliest:
		return sdkerrors.ErrTxTimeoutHeight.Wrapf("block height: %d, timeout height: %d", earliest, tx.TimeoutHeight)
	case !tx.TimeoutTime.IsZero() && tx.TimeoutTime.Before(header.Time):
		return sdkerrors.ErrTxTimeout.Wrapf("block time: %s, timeout timestamp: %s", header.Time, tx.TimeoutTime)
	case tx.Unordered && (tx.TimeoutTime.IsZero() || time.Until(tx.TimeoutTime) > maxUnorderedLife):
		return sdkerrors.ErrInvalidRequest.Wrapf("an unordered transaction needs a timeout_timestamp within %s", maxUnorderedLife)
	}
	return nil
}

// checkFee asks what a node would. No block does, so a sealed transaction could
// otherwise cost its signer nothing and the deposit a carrier.
func (g *Gateway) checkFee(ctx context.Context, decoded sdk.Tx) error {
	var res *types.GasPriceResponse
	if err := g.onReader(func(n *proven.Node) (err error) {
		res, err = types.NewMempoolClient(n.Queries()).GasPrice(ctx, &types.GasPriceRequest{})
		return err
	}); err != nil {
		return err
	}
	tx := decoded.(sdk.FeeTx)
	var required sdk.Coins
	for _, price := range res.MinimumPrices {
		required = required.Add(sdk.NewCoin(price.Denom, price.Amount.MulInt(sdkmath.NewIntFromUint64(tx.GetGas())).Ceil().RoundInt()))
	}
	if !required.IsZero() && !tx.GetFee().IsAnyGTE(required) {
		return sdkerrors.ErrInsufficientFee.Wrapf("insufficient fees; got: %s required: %s", tx.GetFee(), required)
	}
	return nil
}

func (g *Gateway) checkSignatures(ctx context.Context, tx txinfo.Tx, decoded sdk.Tx, chainID string) error {
	signatures, err := decoded.(authsigning.SigVerifiableTx).GetSignaturesV2()
	if err != nil {
		return sdkerrors.ErrTxDecode.Wrap(err.Error())
	}
	for i, s := range signatures {
		signer := tx.Slots[i].Signer
		switch {
		case s.PubKey != nil && !bytes.Equal(s.PubKey.Address(), []byte(signer)):
			return sdkerrors.ErrInvalidPubKey.Wrapf("pubKey does not match signer address %s with signer index: %d", sdk.AccAddress(signer), i)
		case tx.Unordered && s.Sequence != 0:
			return sdkerrors.ErrInvalidRequest.Wrap("sequence is not allowed for unordered transactions")
		}
		a, err := g.accounts.get(ctx, signer)
		if err != nil {
			return err
		}
		if s.PubKey == nil {
			s.PubKey = a.key
		}
		if err := signature.Check(ctx, g.Encoding.TxConfig, decoded, s, chainID, a.number); err != nil {
			return sdkerrors.ErrUnauthorized.Wrapf("signature verification failed; please verify account number (%d) and chain-id (%s): (%s)", a.number, chainID, err)
		}
	}
	return nil
}
