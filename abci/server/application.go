package server

import (
	"context"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	"github.com/cometbft/cometbft/proxy"

	"github.com/fairorder/fairchain/internal/node/cometpool"
)

// application is the SDK's application as CometBFT calls it.
type application struct {
	cmtabci.Application
	dryRun func(*cmtabci.RequestCheckTx) (*cmtabci.ResponseCheckTx, error)
	// pool is nil unless the mempool's type is app.
	pool *cometpool.Pool
}

func (a application) CheckTx(ctx context.Context, req *cmtabci.RequestCheckTx) (*cmtabci.ResponseCheckTx, error) {
	if ctx.Value(dryRunKey{}) != nil {
		return a.dryRun(req)
	}
	return a.Application.CheckTx(ctx, req)
}

func (a application) FinalizeBlock(ctx context.Context, req *cmtabci.RequestFinalizeBlock) (*cmtabci.ResponseFinalizeBlock, error) {
	res, err := a.Application.FinalizeBlock(ctx, req)
	if err == nil && a.pool != nil {
		a.pool.Executed(req.Txs, res.TxResults)
	}
	return res, err
}

type dryRunKey struct{}

// dryRunConnection serves the check_tx RPC alone. It marks the call, and passes
// it on so that it takes CometBFT's lock, which guards BaseApp's check state.
type dryRunConnection struct{ proxy.AppConnMempool }

func (c dryRunConnection) CheckTx(ctx context.Context, req *cmtabci.RequestCheckTx) (*cmtabci.ResponseCheckTx, error) {
	return c.AppConnMempool.CheckTx(context.WithValue(ctx, dryRunKey{}, true), req)
}
