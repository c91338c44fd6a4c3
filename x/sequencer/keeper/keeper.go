// Package keeper keeps the head of each namespace. It is the module's message
// server and its query server.
package keeper

import (
	"context"
	"errors"

	"cosmossdk.io/collections"
	"cosmossdk.io/core/address"
	"cosmossdk.io/core/store"

	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/fairorder/fairchain/x/sequencer/types"
)

// Keeper needs no other module.
type Keeper struct {
	addresses address.Codec
	heads     collections.Map[string, types.Head]
}

// NewKeeper builds the keeper.
func NewKeeper(cdc codec.Codec, service store.KVStoreService) Keeper {
	return Keeper{
		addresses: cdc.InterfaceRegistry().SigningContext().AddressCodec(),
		heads:     collections.NewMap(collections.NewSchemaBuilder(service), types.HeadsPrefix, "heads", collections.StringKey, codec.CollValue[types.Head](cdc)),
	}
}

func (k Keeper) head(ctx context.Context, namespace string) (types.Head, error) {
	head, err := k.heads.Get(ctx, namespace)
	if errors.Is(err, collections.ErrNotFound) {
		return types.Head{Namespace: namespace}, nil
	}
	return head, err
}

// Head implements types.QueryServer.
func (k Keeper) Head(ctx context.Context, req *types.QueryHeadRequest) (*types.QueryHeadResponse, error) {
	if err := types.ValidateNamespace(req.GetNamespace()); err != nil {
		return nil, err
	}
	head, err := k.head(ctx, req.Namespace)
	return &types.QueryHeadResponse{Head: head}, err
}

// Heads implements types.QueryServer.
func (k Keeper) Heads(ctx context.Context, req *types.QueryHeadsRequest) (*types.QueryHeadsResponse, error) {
	heads, page, err := query.CollectionPaginate(ctx, k.heads, req.GetPagination(), func(_ string, head types.Head) (types.Head, error) { return head, nil })
	return &types.QueryHeadsResponse{Heads: heads, Pagination: page}, err
}

// InitGenesis stores the heads.
func (k Keeper) InitGenesis(ctx context.Context, g types.GenesisState) error {
	if err := g.Validate(); err != nil {
		return err
	}
	for _, head := range g.Heads {
		if err := k.heads.Set(ctx, head.Namespace, head); err != nil {
			return err
		}
	}
	return nil
}

// ExportGenesis lists the heads by name.
func (k Keeper) ExportGenesis(ctx context.Context) (*types.GenesisState, error) {
	g := new(types.GenesisState)
	err := k.heads.Walk(ctx, nil, func(_ string, head types.Head) (stop bool, err error) {
		g.Heads = append(g.Heads, head)
		return false, nil
	})
	return g, err
}
