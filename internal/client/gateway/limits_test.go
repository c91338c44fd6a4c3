package gateway_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	sdkmath "cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func TestItPaysForNothingThatCannotRun(t *testing.T) {
	c := chain(t)
	node, from := c.spy(t), c.account()
	g := serve(t, c.config(t, node.url))
	heavy, stolen := c.draft(from, 0, 1), c.draft(from, 0, 1)
	heavy.Gas = 5_000_001
	for want, tx := range map[string][]byte{
		"tx parse error (code 2)":       []byte(secret),
		"signature verification failed": bytes.Replace(c.tx(from, 0), []byte("memo"), []byte("meme"), 1),
		"pubKey does not match":         must(c.Sign(c.account(), stolen)),
		"does not exist":                c.tx(rpc.Derive("unfunded"), 0),
		"from 1 to 5000000 gas":         must(c.Sign(from, heavy)),
		"insufficient fees":             must(rpc.Signer{ChainID: c.Status.ChainID}.Sign(from, c.draft(from, 0, 1))),
	} {
		require.ErrorContains(t, g.send(t, tx), want)
	}
	require.Empty(t, node.carriers(t))

	unordered := c.draft(from, 0, 1)
	unordered.Unordered = true
	tx := must(c.Sign(from, unordered))
	require.Contains(t, post(g.rpc, request("broadcast_tx_commit", `["`+b64(tx)+`"]`)), `"tx_result":{"code":0`)
	require.ErrorContains(t, g.send(t, tx), "already used this timeout")
	require.Len(t, node.carriers(t), 1)
}

func TestBudgetsAndTheListOfSigners(t *testing.T) {
	c := chain(t)
	node, first, second, third, stranger := c.spy(t), c.account(), c.account(), c.account(), c.account()
	config := c.config(t, node.url)
	fee := must(config.Wallet.Seal(t.Context(), c.deposit, c.GasPrice.Amount, c.tx(first, 0))).Fee
	config.Limits.SignerBudget, config.Limits.Budget = fee.MulRaw(3).QuoRaw(2), fee.MulRaw(5).QuoRaw(2)
	config.Limits.Signers = []sdk.AccAddress{first.Address, second.Address, third.Address}
	g := serve(t, config)
	lookUps := node.named(first)

	require.ErrorContains(t, g.send(t, c.tx(stranger, 0)), "does not serve")
	require.NoError(t, g.send(t, c.tx(first, 0)))
	require.ErrorContains(t, g.send(t, c.tx(first, 1)), "--signer-budget")
	require.NoError(t, g.send(t, c.tx(second, 0)))
	require.ErrorContains(t, g.send(t, c.tx(third, 0)), "--budget")
	require.Len(t, node.carriers(t), 2)
	require.Equal(t, lookUps, node.named(first), "a listed signer is looked up at the start")
	require.Zero(t, node.named(stranger))
}

func TestANodeCannotNameItsPrice(t *testing.T) {
	c := chain(t)
	greedy, honest := c.spy(t), c.spy(t)
	greedy.tell(func(call call, _ func() map[string]any) any {
		if strings.HasSuffix(call.Params.Path, "/GasPrice") {
			return answer(&types.GasPriceResponse{Prices: sdk.NewDecCoins(sdk.NewDecCoin(c.Denom, sdkmath.NewInt(3)))})
		}
		return nil
	})
	tx := c.tx(c.account(), 0)
	require.ErrorContains(t, serve(t, c.config(t, greedy.url)).send(t, tx), "and the limit is")
	require.Empty(t, greedy.carriers(t))

	require.NoError(t, serve(t, c.config(t, greedy.url, honest.url)).send(t, tx))
	c.ran(t, tx)
	carrier := must(types.DecodeLightCarrier(greedy.carriers(t)[0]))
	require.Equal(t, c.Fee(carrier.Gas()).AmountOf(c.Denom).String(), carrier.FeeAmount().String())
}
