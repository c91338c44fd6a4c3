package examples_test

import (
	"context"
	"slices"
	"sync"
	"testing"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	"github.com/stretchr/testify/require"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	example "github.com/fairorder/fairchain/examples/depinject"
)

// streamed keeps each block's entries and results, as an indexer's plugin gets them.
type streamed struct{ txs, results sync.Map }

func (s *streamed) ListenFinalizeBlock(_ context.Context, req cmtabci.RequestFinalizeBlock, res cmtabci.ResponseFinalizeBlock) error {
	s.txs.Store(req.Height, slices.Clone(req.Txs))
	s.results.Store(req.Height, slices.Clone(res.TxResults))
	return nil
}

func (*streamed) ListenCommit(context.Context, cmtabci.ResponseCommit, []*storetypes.StoreKVPair) error {
	return nil
}

// On SDK 0.53 the module, and not BaseApp, makes these results.
func TestResultsReachClientsAndListeners(t *testing.T) {
	c, listener := newCustom(t, example.Config), new(streamed)
	c.install()
	c.SetStreamingManager(storetypes.StreamingManager{ABCIListeners: []storetypes.ABCIListener{listener}})
	c.rpc = c.chain.start(t, c.sender)

	overdrawn := c.pay(c.sender, 1_000_000, 7, 0)
	failed := c.result(c.send(overdrawn))
	require.Contains(t, failed.TxResult.Log, "insufficient funds")
	require.EqualValues(t, 200_000, failed.TxResult.GasWanted)
	require.NotZero(t, failed.TxResult.GasUsed)
	require.True(t, slices.ContainsFunc(failed.TxResult.Events, func(e cmtabci.Event) bool {
		return slices.Contains(e.Attributes, cmtabci.EventAttribute{Key: sdk.AttributeKeyFee, Value: coins(7).String(), Index: true})
	}), "a failure still shows the fee that it paid")

	txs, _ := listener.txs.Load(failed.Height)
	require.Equal(t, [][]byte{overdrawn}, txs.([][]byte)[1:])
	stored, _ := listener.results.Load(failed.Height)
	results := stored.([]*cmtabci.ExecTxResult)
	require.True(t, results[0].IsOK(), "the envelope")
	require.NotEmpty(t, results[0].Events)
	require.Equal(t, failed.TxResult.Log, results[1].Log)
}
