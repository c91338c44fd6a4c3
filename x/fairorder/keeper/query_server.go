package keeper

import (
	"context"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

type queryServer struct {
	store *state.Store
	*types.UnimplementedQueryServer
}

// NewQueryServer serves the module's queries.
func NewQueryServer(k *Keeper) types.QueryServer { return queryServer{store: k.store()} }

func (s queryServer) Params(ctx context.Context, _ *types.QueryParamsRequest) (*types.QueryParamsResponse, error) {
	params, err := s.store.Params(ctx)
	if err != nil {
		return nil, err
	}
	from, err := s.store.ParamsFrom(ctx)
	return &types.QueryParamsResponse{Params: params, FromHeight: from}, err
}

func (s queryServer) Key(ctx context.Context, _ *types.QueryKeyRequest) (*types.QueryKeyResponse, error) {
	return s.store.Keys.Query(sdk.UnwrapSDKContext(ctx))
}

func (s queryServer) Beacon(ctx context.Context, req *types.QueryBeaconRequest) (*types.QueryBeaconResponse, error) {
	beacon, err := s.store.Beacon(ctx, req.GetHeight())
	if err != nil {
		return nil, err
	}
	key, err := s.store.Keys.Key(sdk.UnwrapSDKContext(ctx), beacon.KeyId)
	return &types.QueryBeaconResponse{Beacon: beacon, PublicKey: key.BeaconKey}, err
}

func (s queryServer) Queue(ctx context.Context, _ *types.QueryQueueRequest) (*types.QueryQueueResponse, error) {
	q, err := s.store.Queue(ctx)
	if err != nil {
		return nil, err
	}
	res := &types.QueryQueueResponse{Open: uint32(len(q.Open)), Held: uint32(len(q.Held)), ShutBlocks: q.ShutBlocks}
	for _, batch := range q.Shut {
		sealed := len(state.Lock(batch).Ciphertexts)
		res.Batches = append(res.Batches, types.BatchSummary{
			Height: batch.Height, Shuffle: batch.Shuffle, Plain: uint32(len(batch.Entries) - sealed), Sealed: uint32(sealed),
		})
	}
	return res, nil
}
