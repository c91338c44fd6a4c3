package keeper

import (
	"context"
	"errors"
	"strings"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

type queryServer struct{ store *state.Store }

// NewQueryServer serves the module's queries.
func NewQueryServer(k *Keeper) types.QueryServer { return queryServer{k.store()} }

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

func (s queryServer) Policy(goCtx context.Context, _ *types.QueryPolicyRequest) (*types.QueryPolicyResponse, error) {
	ctx := sdk.UnwrapSDKContext(goCtx)
	policy, policyErr := s.store.Policy(ctx)
	rules, err := s.store.Rules(ctx)
	if rules.Classes {
		policy.Classes = policy.ClassesInForce()
	}
	return &types.QueryPolicyResponse{
		Policy: policy, RulesVersion: rules.Version,
		Deposits: rules.LightCarriers && s.store.Deposits.Bank != nil, Jailing: rules.Duties && s.store.Jailer != nil,
	}, errors.Join(policyErr, err)
}

func (s queryServer) Duties(goCtx context.Context, _ *types.QueryDutiesRequest) (*types.QueryDutiesResponse, error) {
	ctx := sdk.UnwrapSDKContext(goCtx)
	policy, policyErr := s.store.Policy(ctx)
	validators, err := s.store.DutiesOfBonded(ctx)
	return &types.QueryDutiesResponse{Validators: validators, WindowBlocks: policy.DutyWindow()}, errors.Join(policyErr, err)
}

func (s queryServer) Deposit(ctx context.Context, req *types.QueryDepositRequest) (*types.QueryDepositResponse, error) {
	deposit, err := s.store.Deposits.Get(ctx, req.GetId())
	if err != nil {
		return nil, err
	}
	return &types.QueryDepositResponse{Deposit: deposit}, nil
}

func (s queryServer) Deposits(ctx context.Context, req *types.QueryDepositsRequest) (*types.QueryDepositsResponse, error) {
	if _, err := s.store.Accounts.AddressCodec().StringToBytes(req.GetOwner()); err != nil && req.GetOwner() != "" {
		return nil, sdkerrors.ErrInvalidAddress.Wrapf("owner: %v", err)
	}
	deposits, page, err := query.CollectionFilteredPaginate(ctx, s.store.Deposits.ByID, req.GetPagination(),
		func(_ uint64, d types.Deposit) (bool, error) {
			return req.GetOwner() == "" || strings.EqualFold(d.Owner, req.Owner), nil
		},
		func(_ uint64, d types.Deposit) (types.Deposit, error) { return d, nil })
	return &types.QueryDepositsResponse{Deposits: deposits, Pagination: page}, err
}
