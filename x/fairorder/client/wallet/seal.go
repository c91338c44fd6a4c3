package wallet

import (
	"context"
	"errors"
	"fmt"
	"slices"

	sdkmath "cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/seal"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// leastLifeBlocks lets a carrier reach a block, from a proven header that is a block behind.
const leastLifeBlocks = 4

// Sealed is a carrier of either kind, ready to be sent.
type Sealed struct {
	Carrier []byte
	// InnerHash is the hash under which its transaction will run, in upper-case hex.
	InnerHash string
	// Gas and Fee are the carrier's own. Seal sets them, and SendSealed does not need them.
	Gas uint64
	Fee sdkmath.Int
}

// Sign signs with clientCtx's key, and asks no node. The factory gives the chain
// id, the keyring, the fee and a fixed gas limit.
func Sign(ctx context.Context, clientCtx client.Context, factory tx.Factory, accountNumber, sequence uint64, msgs ...sdk.Msg) ([]byte, error) {
	if factory.SimulateAndExecute() || factory.Gas() == 0 {
		return nil, errors.New("give the transaction a fixed gas limit: estimating it would show the transaction to a node")
	}
	factory = factory.WithAccountNumber(accountNumber).WithSequence(sequence)
	builder, err := factory.BuildUnsignedTx(msgs...)
	if err != nil {
		return nil, err
	}
	if err := tx.Sign(ctx, factory, clientCtx.FromName, builder, true); err != nil {
		return nil, err
	}
	return clientCtx.TxConfig.TxEncoder()(builder.GetTx())
}

// Seal puts a signed transaction in a light carrier, under the proven key. The
// gas price is in the deposit's denomination. Send the carrier at once: it
// expires in 50 blocks.
func (c *Client) Seal(ctx context.Context, deposit seal.Deposit, gasPrice sdkmath.LegacyDec, signedTx []byte) (Sealed, error) {
	p, err := c.liveKey(ctx)
	if err != nil {
		return Sealed{}, err
	}
	carrier, err := seal.Light(nil, seal.Terms{
		ChainID: p.header.ChainID, Key: p.key, Deposit: deposit, GasPrice: gasPrice,
		ExpiryHeight: p.header.Height + types.CarrierLifeBlocks/2,
	}, signedTx)
	if err != nil {
		return Sealed{}, err
	}
	if short := p.header.Height + leastLifeBlocks - carrier.ExpiryHeight; short > 0 {
		return Sealed{}, fmt.Errorf("the timeout height is too near for a light carrier: sign again with one at least %d blocks later, or with none", short)
	}
	body, err := types.EncodeLightCarrier(carrier)
	return Sealed{Carrier: body, InnerHash: rpc.HashOf(signedTx).String(), Gas: carrier.Gas(), Fee: carrier.FeeAmount()}, err
}

// GasPrice returns the highest price that a node asks in limit's denomination,
// among those up to limit. Prices carry no proof, so set the limit yourself.
func (c *Client) GasPrice(ctx context.Context, limit sdk.DecCoin) (sdkmath.LegacyDec, error) {
	prices, err := rpc.Each(ctx, c.nodes, func(n *proven.Node) (sdkmath.LegacyDec, error) {
		res, err := types.NewMempoolClient(n.Queries()).GasPrice(ctx, &types.GasPriceRequest{})
		if err != nil || len(res.Prices) == 0 {
			return sdkmath.LegacyZeroDec(), err
		}
		for _, price := range res.Prices {
			if price.Denom == limit.Denom && !price.Amount.IsNil() && !price.Amount.IsNegative() && price.Amount.LTE(limit.Amount) {
				return price.Amount, nil
			}
		}
		return sdkmath.LegacyDec{}, fmt.Errorf("%s asks %s a gas, and the limit is %s", n.RPC, proven.Printable(res.Prices.String()), limit)
	})
	if err != nil {
		return sdkmath.LegacyDec{}, err
	}
	return slices.MaxFunc(prices, func(a, b sdkmath.LegacyDec) int { return a.BigInt().Cmp(b.BigInt()) }), nil
}
