package examples_test

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/baseapp/blockexec"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/abci"
	example "github.com/fairorder/fairchain/examples/depinject"
)

func TestOptimisticExecution(t *testing.T) {
	c := newCustom(t, example.Config)
	baseapp.SetOptimisticExecution()(c.BaseApp)
	c.install()
	requireOrdered(t, c.chain)
}

type countingRunner struct {
	sdk.TxRunner
	most *atomic.Int64
}

func (r countingRunner) Run(ctx context.Context, ms storetypes.MultiStore, txs [][]byte, deliver sdk.DeliverTxFunc) ([]*cmtabci.ExecTxResult, error) {
	r.most.Store(max(r.most.Load(), int64(len(txs))))
	return r.TxRunner.Run(ctx, ms, txs, deliver)
}

// Each transaction needs the one before it, so any other order would fail some.
func TestBlockSTMKeepsTheOrder(t *testing.T) { // SDK 0.54+
	const txs = 12
	c, most := newCustom(t, example.Config), new(atomic.Int64)
	applyBlockSTM(c.App, blockexec.WithRunnerWrap(func(r sdk.TxRunner) sdk.TxRunner {
		c.cfg.TxRunner = countingRunner{r, most}
		return r
	}))
	c.run()
	hashes := make([][]byte, txs)
	for sequence := range slices.Backward(hashes) {
		hashes[sequence] = c.send(c.pay(c.sender, 1, 1, uint64(sequence)))
	}
	for sequence, hash := range hashes {
		require.EqualValues(t, sequence+1, c.succeeds(hash).Index)
	}
	require.EqualValues(t, txs, most.Load())
}

// seenBlocks records what a PreBlocker is given.
type seenBlocks struct{ sync.Map }

func (s *seenBlocks) record(c *custom) {
	c.SetPreBlocker(func(ctx sdk.Context, req *cmtabci.RequestFinalizeBlock) (*sdk.ResponsePreBlock, error) {
		s.Store(req.Height, req.Txs)
		return c.PreBlocker(ctx, req)
	})
}

func (s *seenBlocks) at(height int64) [][]byte {
	txs, _ := s.Load(height)
	return txs.([][]byte)
}

func TestAPreBlockerSeesNoEnvelope(t *testing.T) {
	c, seen := newCustom(t, example.Config), new(seenBlocks)
	seen.record(c)
	c.run()
	tx := c.pay(c.sender, 1, 0, 0)
	require.Equal(t, [][]byte{tx}, seen.at(c.succeeds(c.send(tx)).Height))
}

func votesIn(txs [][]byte) (votes cmtabci.ExtendedCommitInfo, err error) {
	if len(txs) == 0 {
		return votes, errors.New("the block has no first entry")
	}
	err = votes.Unmarshal(txs[0])
	return votes, err
}

// As Skip's Connect does, the oracle reads the first entry in ExtendVote too.
func TestAnOracleReadsItsVotesFromTheFirstEntry(t *testing.T) {
	c, seen, price := newCustom(t, example.Config), new(seenBlocks), []byte("4217")
	seen.record(c)
	var lateOnesFail atomic.Bool
	c.cfg.AppExtension = &abci.AppExtension{
		FirstEntry: func(votes cmtabci.ExtendedCommitInfo) ([]byte, error) { return votes.Marshal() },
		Extend: func(_ sdk.Context, req *cmtabci.RequestExtendVote) (*cmtabci.ResponseExtendVote, error) {
			_, err := votesIn(req.Txs)
			return &cmtabci.ResponseExtendVote{VoteExtension: price}, err
		},
		Verify: func(ctx sdk.Context, req *cmtabci.RequestVerifyVoteExtension) (*cmtabci.ResponseVerifyVoteExtension, error) {
			if !bytes.Equal(req.VoteExtension, price) || lateOnesFail.Load() && ctx.ExecMode() == sdk.ExecModeFinalize {
				return nil, errors.New("it is no price")
			}
			return &cmtabci.ResponseVerifyVoteExtension{Status: cmtabci.ResponseVerifyVoteExtension_ACCEPT}, nil
		},
	}
	c.run()
	c.succeeds(c.send(c.pay(c.sender, 1, 0, 0))) // by then votes have extensions

	for i, want := range [][]byte{price, nil} {
		lateOnesFail.Store(want == nil)
		tx := c.pay(c.sender, 1, 0, uint64(i+1))
		block := seen.at(c.succeeds(c.send(tx)).Height)
		votes, err := votesIn(block)
		require.NoError(t, err)
		require.Len(t, votes.Votes, 1)
		require.Equal(t, want, votes.Votes[0].VoteExtension)
		require.Equal(t, [][]byte{tx}, block[1:])
	}
}
