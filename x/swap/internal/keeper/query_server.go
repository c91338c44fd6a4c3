package keeper

import (
	"context"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/fairorder/fairchain/x/swap/types"
)

// Pools implements types.QueryServer.
func (k *Keeper) Pools(ctx context.Context, req *types.QueryPoolsRequest) (*types.QueryPoolsResponse, error) {
	pools, page, err := query.CollectionPaginate(ctx, k.pools, req.Pagination, func(_ uint64, pool types.Pool) (types.Pool, error) { return pool, nil })
	return &types.QueryPoolsResponse{Pools: pools, Pagination: page}, err
}

// Pool implements types.QueryServer.
func (k *Keeper) Pool(ctx context.Context, req *types.QueryPoolRequest) (*types.QueryPoolResponse, error) {
	pool, err := k.pool(ctx, req.PoolId)
	return &types.QueryPoolResponse{Pool: pool}, err
}

// Quote implements types.QueryServer.
func (k *Keeper) Quote(ctx context.Context, req *types.QueryQuoteRequest) (*types.QueryQuoteResponse, error) {
	in, err := sdk.ParseCoinNormalized(req.CoinIn)
	if err != nil {
		return nil, types.ErrRefused.Wrapf("%.100q is not a coin: write it as in 1000ufair", req.CoinIn)
	}
	pool, err := k.pool(ctx, req.PoolId)
	if err != nil {
		return nil, err
	}
	_, out, err := pool.Swap(in)
	return &types.QueryQuoteResponse{CoinOut: out}, err
}
