package app

import (
	"context"
	"sync"

	autocliv1 "cosmossdk.io/api/cosmos/autocli/v1"
	reflectionv1 "cosmossdk.io/api/cosmos/reflection/v1"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/grpc/cmtservice"
	nodeservice "github.com/cosmos/cosmos-sdk/client/grpc/node"
	"github.com/cosmos/cosmos-sdk/runtime/services"
	"github.com/cosmos/cosmos-sdk/server"
	"github.com/cosmos/cosmos-sdk/server/api"
	"github.com/cosmos/cosmos-sdk/server/config"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	authtx "github.com/cosmos/cosmos-sdk/x/auth/tx"
)

var _ servertypes.Application = (*App)(nil)

// registerServices routes the modules' messages and queries, and describes
// them to generic clients.
func (app *App) registerServices() error {
	queries := app.GRPCQueryRouter()
	app.configurator = module.NewConfigurator(app.encoding.Codec, app.MsgServiceRouter(), queries)
	if err := app.modules.RegisterServices(app.configurator); err != nil {
		return err
	}
	d := &descriptions{
		files:    sync.OnceValues(services.NewReflectionService),
		commands: sync.OnceValue(func() *services.AutoCLIQueryService { return services.NewAutoCLIQueryService(app.modules.Modules) }),
	}
	reflectionv1.RegisterReflectionServiceServer(queries, d)
	autocliv1.RegisterQueryServer(queries, d)
	return nil
}

// descriptions builds its answers on first use. Each merges all protobuf files,
// and together they would take over half of the time of New.
type descriptions struct {
	reflectionv1.UnimplementedReflectionServiceServer
	autocliv1.UnimplementedQueryServer
	files    func() (*services.ReflectionService, error)
	commands func() *services.AutoCLIQueryService
}

func (d *descriptions) FileDescriptors(ctx context.Context, req *reflectionv1.FileDescriptorsRequest) (*reflectionv1.FileDescriptorsResponse, error) {
	files, err := d.files()
	if err != nil {
		return nil, err
	}
	return files.FileDescriptors(ctx, req)
}

func (d *descriptions) AppOptions(ctx context.Context, req *autocliv1.AppOptionsRequest) (*autocliv1.AppOptionsResponse, error) {
	return d.commands().AppOptions(ctx, req)
}

// RegisterAPIRoutes serves every gRPC service over REST.
func (app *App) RegisterAPIRoutes(srv *api.Server, _ config.APIConfig) {
	app.encoding.Basics.RegisterGRPCGatewayRoutes(srv.ClientCtx, srv.GRPCGatewayRouter)
	authtx.RegisterGRPCGatewayRoutes(srv.ClientCtx, srv.GRPCGatewayRouter)
	cmtservice.RegisterGRPCGatewayRoutes(srv.ClientCtx, srv.GRPCGatewayRouter)
	nodeservice.RegisterGRPCGatewayRoutes(srv.ClientCtx, srv.GRPCGatewayRouter)
}

// RegisterTxService serves the simulation, broadcast and look-up of transactions.
func (app *App) RegisterTxService(ctx client.Context) {
	authtx.RegisterTxService(app.GRPCQueryRouter(), ctx, app.Simulate, app.encoding.Registry)
	if app.FairOrder != nil {
		app.FairOrder.RegisterExplainService(ctx)
	}
}

// RegisterTendermintService serves CometBFT's blocks and validator sets.
func (app *App) RegisterTendermintService(ctx client.Context) {
	cmtservice.RegisterTendermintService(ctx, app.GRPCQueryRouter(), app.encoding.Registry, server.NewCometABCIWrapper(app).Query)
}

// RegisterNodeService serves the node's own settings and status.
func (app *App) RegisterNodeService(ctx client.Context, cfg config.Config) {
	nodeservice.RegisterNodeService(ctx, app.GRPCQueryRouter(), cfg, app.CommitMultiStore().EarliestVersion)
}
