package gateway_test

import (
	"errors"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func TestWalletOutlastsNodesThatLieOrAreDown(t *testing.T) {
	c := chain(t)
	liar, honest, down := c.spy(t), c.spy(t), httptest.NewServer(nil)
	down.Close()
	liar.tell(holdBack(func() *types.ExplainTxResponse { return &types.ExplainTxResponse{Status: "dropped", Reason: "a lie"} }))
	nodes, from := must(wallet.Connect(c.trust, down.URL, liar.url, honest.url)), c.account()
	send := func(tx []byte) (wallet.Result, error) {
		price := must(nodes.GasPrice(t.Context(), c.GasPrice))
		return must(nodes.SendSealed(t.Context(), must(nodes.Seal(t.Context(), c.deposit, price, tx)))).Wait(t.Context())
	}

	tx := c.tx(from, 0)
	result, err := send(tx)
	require.NoError(t, err)
	ran := c.ran(t, tx)
	require.Equal(t, wallet.Result{Hash: rpc.HashOf(tx).String(), Height: ran.Height, Index: ran.Index}, result)
	require.Len(t, liar.carriers(t), 1)
	require.Len(t, honest.carriers(t), 1)
	require.Zero(t, liar.named(from)+honest.named(from))

	result, err = must(nodes.Send(t.Context(), must(c.Sign(from, c.draft(from, 1, 2*funds))))).Wait(t.Context())
	require.NoError(t, err)
	require.Equal(t, uint32(5), result.Code)
	require.Contains(t, result.Log, "insufficient funds")

	// Its sequence is used, which only shows once it has opened.
	nodes = must(wallet.Connect(c.trust, down.URL, honest.url))
	_, err = send(must(c.Sign(from, c.draft(from, 0, 2))))
	dropped, ok := errors.AsType[*wallet.Dropped](err)
	require.True(t, ok, err)
	require.Contains(t, dropped.Reason, "sequence")

	_, err = nodes.Send(t.Context(), must(c.Sign(from, c.draft(from, 0, 3))))
	refusal, ok := errors.AsType[*wallet.Refusal](err)
	require.True(t, ok, err)
	require.Equal(t, uint32(32), refusal.Code)
}

func TestWalletProvesAResultsCode(t *testing.T) {
	c := chain(t)
	liar, from := c.spy(t), c.account()
	liar.tell(func(call call, truth func() map[string]any) any {
		if call.Method != "block_results" {
			return nil
		}
		result := truth()
		for _, tx := range result["txs_results"].([]any) {
			tx.(map[string]any)["code"] = 0
		}
		return result
	})
	sent := must(must(wallet.Connect(c.trust, liar.url)).Send(t.Context(), must(c.Sign(from, c.draft(from, 0, 2*funds)))))
	go func() {
		// By its second request the first lie has been judged.
		_ = rpc.Until(t.Context(), patience, func() error {
			if liar.count([]byte("block_results")) < 2 {
				return errors.New("not yet")
			}
			return nil
		})
		liar.tell(nil)
	}()
	require.Equal(t, uint32(5), must(sent.Wait(t.Context())).Code)
}
