package evm

import (
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/grpc/cmtservice"
	"github.com/cosmos/cosmos-sdk/client/grpc/node"
	"github.com/cosmos/cosmos-sdk/server"
	"github.com/cosmos/cosmos-sdk/server/api"
	"github.com/cosmos/cosmos-sdk/server/config"
	authtx "github.com/cosmos/cosmos-sdk/x/auth/tx"
)

// RegisterTxService adds the services that read CometBFT's blocks.
func (app *App) RegisterTxService(clientCtx client.Context) {
	authtx.RegisterTxService(app.GRPCQueryRouter(), clientCtx, app.Simulate, app.Encoding.InterfaceRegistry)
	app.FairOrder.RegisterExplainService(clientCtx)
}

// RegisterTendermintService adds CometBFT's queries.
func (app *App) RegisterTendermintService(clientCtx client.Context) {
	cmtservice.RegisterTendermintService(clientCtx, app.GRPCQueryRouter(), app.Encoding.InterfaceRegistry, server.NewCometABCIWrapper(app).Query)
}

// RegisterNodeService adds the node's own queries.
func (app *App) RegisterNodeService(clientCtx client.Context, cfg config.Config) {
	node.RegisterNodeService(clientCtx, app.GRPCQueryRouter(), cfg, app.CommitMultiStore().EarliestVersion)
}

// RegisterAPIRoutes serves all queries by REST too.
func (app *App) RegisterAPIRoutes(rest *api.Server, _ config.APIConfig) {
	authtx.RegisterGRPCGatewayRoutes(rest.ClientCtx, rest.GRPCGatewayRouter)
	cmtservice.RegisterGRPCGatewayRoutes(rest.ClientCtx, rest.GRPCGatewayRouter)
	node.RegisterGRPCGatewayRoutes(rest.ClientCtx, rest.GRPCGatewayRouter)
	app.Basics.RegisterGRPCGatewayRoutes(rest.ClientCtx, rest.GRPCGatewayRouter)
}
