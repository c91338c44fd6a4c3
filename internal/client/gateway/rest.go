package gateway

import (
	"context"
	"net/http"

	"github.com/cometbft/cometbft/libs/bytes"
	rpcclient "github.com/cometbft/cometbft/rpc/client"
	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	cmttypes "github.com/cometbft/cometbft/types"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/grpc/cmtservice"
	nodeservice "github.com/cosmos/cosmos-sdk/client/grpc/node"
	"github.com/cosmos/cosmos-sdk/server/api"
	authtx "github.com/cosmos/cosmos-sdk/x/auth/tx"
)

// rest is the SDK's own REST server, with the gateway in the place of its node.
// So REST has no list of its own, and the node needs no REST port.
func (g *Gateway) rest() http.Handler {
	ctx := client.Context{}.
		WithCodec(g.Encoding.Codec).
		WithInterfaceRegistry(g.Encoding.InterfaceRegistry).
		WithTxConfig(g.Encoding.TxConfig).
		WithCmdContext(g.life).
		WithClient(restNode{gateway: g})
	routes := api.New(ctx, log.NewNopLogger(), nil).GRPCGatewayRouter
	g.Modules.RegisterGRPCGatewayRoutes(ctx, routes)
	authtx.RegisterGRPCGatewayRoutes(ctx, routes)
	cmtservice.RegisterGRPCGatewayRoutes(ctx, routes)
	nodeservice.RegisterGRPCGatewayRoutes(ctx, routes)
	return routes
}

// restNode has the three calls that the REST routes make. Any other would panic,
// and fail that one request.
type restNode struct {
	client.CometRPC
	gateway *Gateway
}

func (n restNode) ABCIQueryWithOptions(ctx context.Context, path string, data bytes.HexBytes, opts rpcclient.ABCIQueryOptions) (*coretypes.ResultABCIQuery, error) {
	return n.gateway.query(ctx, path, data, opts.Height, opts.Prove)
}

func (n restNode) BroadcastTxSync(ctx context.Context, tx cmttypes.Tx) (*coretypes.ResultBroadcastTx, error) {
	res, _, err := n.gateway.broadcast(ctx, tx)
	return res, err
}

func (n restNode) BroadcastTxAsync(ctx context.Context, tx cmttypes.Tx) (*coretypes.ResultBroadcastTx, error) {
	return n.BroadcastTxSync(ctx, tx)
}
