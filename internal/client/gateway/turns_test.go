package gateway_test

import (
	"errors"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	sdkmath "cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func TestANodeThatHoldsOneBackGetsNoSuccessor(t *testing.T) {
	c := chain(t)
	node, from := c.spy(t), c.account()
	g := serve(t, c.config(t, node.url))
	first, second, height := c.tx(from, 0), c.tx(from, 1), must(c.Height(t.Context()))
	node.tell(holdBack(func() *types.ExplainTxResponse {
		return &types.ExplainTxResponse{Hash: rpc.HashOf(first).String(), Status: "run", Height: height}
	}))
	require.NoError(t, g.send(t, first))
	require.NoError(t, g.send(t, second))
	require.True(t, rpc.IsDuplicate(g.send(t, second)))
	c.pass(t, 4)
	require.Len(t, node.carriers(t), 1)

	node.tell(nil)
	require.Less(t, c.ran(t, first).Height, c.ran(t, second).Height)
	require.Len(t, node.carriers(t), 2)
	require.Equal(t, 1, node.named(from), "only the first transaction needs a look-up")
}

func TestASuccessorOfAFailureRunsOnlyIfItsTurnCame(t *testing.T) {
	c := chain(t)
	node, poor, rich := c.spy(t), c.account(), c.account()
	g := serve(t, c.config(t, node.url))
	// One cannot pay its fee, which leaves its sequence unused. The other fails later, and uses it.
	dear := rpc.Signer{ChainID: c.ChainID, GasPrice: sdk.NewDecCoin(c.Denom, sdkmath.NewInt(funds))}
	for _, tx := range [][]byte{must(dear.Sign(poor, c.draft(poor, 0, 1))), c.tx(poor, 1), must(c.Sign(rich, c.draft(rich, 0, 2*funds))), c.tx(rich, 1)} {
		require.NoError(t, g.send(t, tx))
	}
	require.Zero(t, c.ran(t, c.tx(rich, 1)).Code)
	eventually(t, func() error {
		if reply := read(http.Get(g.rpc + "/tx?hash=0x" + rpc.HashOf(c.tx(poor, 1)).String())); !strings.Contains(reply, "never sent") {
			return errors.New(reply)
		}
		return nil
	})
	require.Len(t, node.carriers(t), 3)
	require.NoError(t, g.send(t, c.tx(poor, 0)), "the sequence is free again")
	require.Zero(t, c.ran(t, c.tx(poor, 0)).Code)
}

func TestSequencesMayCrossButNotSkip(t *testing.T) {
	c := chain(t)
	node, from, elsewhere := c.spy(t), c.account(), c.account()
	g := serve(t, c.config(t, node.url))
	var sends errgroup.Group
	for _, sequence := range []uint64{2, 1, 0} {
		sends.Go(func() error { return g.send(t, c.tx(from, sequence)) })
	}
	require.NoError(t, sends.Wait())
	require.ErrorContains(t, g.send(t, c.tx(from, 4)), "account sequence mismatch, expected 3, got 4: incorrect account sequence (code 32)")
	require.Zero(t, c.ran(t, c.tx(from, 2)).Code)
	require.ErrorContains(t, g.send(t, c.tx(from, 0)), "expected 3, got 0")
	require.Len(t, node.carriers(t), 3)

	// An account that it knows goes on through another node.
	require.ErrorContains(t, g.send(t, must(rpc.Signer{ChainID: "other", GasPrice: c.GasPrice}.Sign(elsewhere, c.draft(elsewhere, 0, 1)))), "code 4")
	require.NoError(t, c.Run(t.Context(), c.tx(elsewhere, 0)))
	require.NoError(t, g.send(t, c.tx(elsewhere, 1)))
	require.Zero(t, c.ran(t, c.tx(elsewhere, 1)).Code)
}
