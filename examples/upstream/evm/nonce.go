package evm

import (
	"context"

	"github.com/cosmos/evm/rpc"
	"github.com/cosmos/evm/rpc/backend"
	"github.com/cosmos/evm/rpc/stream"
	rpctypes "github.com/cosmos/evm/rpc/types"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	ethrpc "github.com/ethereum/go-ethereum/rpc"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/server"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"

	fairtypes "github.com/fairorder/fairchain/x/fairorder/types"
)

// nonceAPI gives wallets their next nonce. Upstream would count among the node's
// first 30 pending transactions only, and miss those in the queue.
type nonceAPI struct {
	stock   backend.BackendI
	mempool fairtypes.MempoolClient
}

func newNonceAPI(_ *server.Context, clientCtx client.Context, _ *stream.RPCStream, stock backend.BackendI) []ethrpc.API {
	return []ethrpc.API{{Namespace: rpc.EthNamespace, Service: nonceAPI{stock: stock, mempool: fairtypes.NewMempoolClient(clientCtx)}}}
}

// GetTransactionCount is eth_getTransactionCount.
func (a nonceAPI) GetTransactionCount(ctx context.Context, address common.Address, at rpctypes.BlockNumberOrHash) (*hexutil.Uint64, error) {
	block, err := a.stock.BlockNumberFromComet(ctx, at)
	if err != nil {
		return nil, err
	}
	if block != rpctypes.EthPendingBlockNumber {
		return a.stock.GetTransactionCount(ctx, address, block)
	}
	res, err := a.mempool.Pending(ctx, &fairtypes.PendingRequest{Signer: sdk.AccAddress(address[:]).String(), Pagination: &query.PageRequest{Limit: 1}})
	if err != nil {
		return nil, err
	}
	return new(hexutil.Uint64(res.NextSequence)), nil
}
