package evm

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	cmtmempool "github.com/cometbft/cometbft/mempool"
	"github.com/cosmos/evm/mempool/txpool"
	"github.com/cosmos/evm/rpc"
	evmserver "github.com/cosmos/evm/server"
	evmconfig "github.com/cosmos/evm/server/config"
	"github.com/ethereum/go-ethereum/common"
	"golang.org/x/sync/errgroup"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/server"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/mempool"
)

// JSONRPC is upstream's Ethereum JSON-RPC server, in front of the arrival log.
type JSONRPC struct {
	listener atomic.Pointer[func(common.Hash)]
}

// Start is a PostSetup hook. It serves as [json-rpc] in app.toml asks.
//
//nolint:revive // The SDK fixes the order of the arguments.
func (j *JSONRPC) Start(svr *server.Context, clientCtx client.Context, ctx context.Context, group *errgroup.Group) error {
	config, err := evmconfig.GetConfig(svr.Viper)
	switch {
	case err != nil || !config.JSONRPC.Enable:
		return err
	case !svr.Viper.GetBool("grpc.enable") && !svr.Viper.GetBool("api.enable"):
		return errors.New("app.toml: the JSON-RPC server needs the node's queries; set enable = true under [grpc]")
	case config.JSONRPC.EnableIndexer || svr.Config.TxIndex.Indexer != "kv":
		return errors.New(`receipts come from CometBFT's index; set indexer = "kv" in config.toml, and enable-indexer = false in app.toml`)
	}
	if err := config.JSONRPC.Validate(); err != nil {
		return fmt.Errorf("app.toml: [json-rpc]: %w", err)
	}
	// Of two methods with one name, the later is served.
	const namespace = "fairorder"
	if err := rpc.RegisterAPINamespace(namespace, newNonceAPI); err != nil {
		return err
	}
	config.JSONRPC.API = append(config.JSONRPC.API, namespace)
	if _, err := evmserver.StartJSONRPC(ctx, svr, clientCtx, group, &config, nil, j, broadcaster{client: clientCtx}); err != nil {
		return fmt.Errorf("start the JSON-RPC server: %w", err)
	}
	return nil
}

// RegisterPendingTxListener is how upstream subscribes to OnPending.
func (j *JSONRPC) RegisterPendingTxListener(listener func(common.Hash)) { j.listener.Store(&listener) }

// OnPending passes a transaction's hash on to filters and subscriptions.
func (j *JSONRPC) OnPending(hash common.Hash) {
	if listener := j.listener.Load(); listener != nil {
		(*listener)(hash)
	}
}

// broadcaster stands where the server expects upstream's mempool. It sends a
// transaction the way that a Cosmos client's goes.
type broadcaster struct {
	mempool.NoOpMempool
	client client.Context
}

func (b broadcaster) Insert(ctx context.Context, tx sdk.Tx) error {
	body, err := b.client.TxConfig.TxEncoder()(tx)
	if err != nil {
		return err
	}
	res, err := b.client.Client.BroadcastTxSync(ctx, body)
	switch {
	case errors.Is(err, cmtmempool.ErrTxInCache):
		return txpool.ErrAlreadyKnown // clients match on its text
	case err == nil && res.Code != 0:
		return errors.New(res.Log)
	}
	return err
}

// GetTxPool gives an empty pool, so the txpool methods list nothing.
func (broadcaster) GetTxPool() *txpool.TxPool { return new(txpool.TxPool) }
