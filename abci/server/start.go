// Package server starts a node that answers clients as a stock one does.
//
// Under the SDK's own start, an application cannot tell the check_tx RPC from a
// broadcast, and CometBFT's app mempool answers for it: it lists nothing, and
// refuses for good whatever it has once seen. The SDK gives no hold on the
// CometBFT node that it builds, so Start builds that itself.
package server

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	dbm "github.com/cosmos/cosmos-db"
	"golang.org/x/sync/errgroup"

	"github.com/cosmos/cosmos-sdk/client"
	sdkserver "github.com/cosmos/cosmos-sdk/server"
	"github.com/cosmos/cosmos-sdk/server/api"
	serverconfig "github.com/cosmos/cosmos-sdk/server/config"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/fairorder/fairchain/internal/node"
	"github.com/fairorder/fairchain/internal/sdkline"
)

// Start is a StartCommandHandler for the SDK's StartCmdOptions. It takes the same
// flags, settings and hooks as the SDK's, and leaves to that one a node with no
// CometBFT in its process. The application must pass its options to abci.Install.
func Start(svr *sdkserver.Context, clientCtx client.Context, create servertypes.AppCreator, withComet bool, opts sdkserver.StartCmdOptions) (err error) {
	traced := svr.Viper.GetString("trace-store") != "" // a flag of SDK 0.53
	if !withComet || traced || svr.Viper.GetBool("grpc-only") || svr.Viper.GetBool(sdkserver.KeyIsTestnet) || svr.Viper.GetBool(sdkStartOption) {
		return sdkStart(svr, clientCtx, create, withComet, opts)
	}
	config, err := serverconfig.GetConfig(svr.Viper)
	if err == nil {
		err = config.ValidateBasic()
	}
	if err != nil {
		return fmt.Errorf("app.toml: %w", err)
	}
	stopExporting, err := startOpenTelemetry(svr, clientCtx.HomeDir) // SDK 0.54+
	if err != nil {                                                  // SDK 0.54+
		return err
	}
	defer stopExporting() // SDK 0.54+

	db, err := openDB(svr, opts)
	if err != nil {
		return fmt.Errorf("open the application's database: %w", err)
	}
	handle := new(node.Handle)
	svr.Viper.Set(node.HandleOption, handle)
	app := sdkline.FromCreator(create)(svr.Logger, db, svr.Viper)
	defer func() { err = errors.Join(err, app.Close()) }()
	if handle.Parts == nil {
		return errors.New("fairorder: abci.Install did not get the server's options; pass those of the application's constructor as Config.Options")
	}
	defer func() { err = errors.Join(err, handle.Close()) }()
	if err := handle.Start(); err != nil {
		return err
	}
	return run(svr, clientCtx, config, app, handle, opts)
}

func openDB(svr *sdkserver.Context, opts sdkserver.StartCmdOptions) (dbm.DB, error) {
	backend := sdkserver.GetAppDBBackend(svr.Viper)
	if opts.DBOpener != nil {
		return opts.DBOpener(svr.Config.RootDir, backend)
	}
	return dbm.NewDB("application", backend, filepath.Join(svr.Config.RootDir, "data"))
}

// run serves until a signal comes or a server fails.
func run(
	svr *sdkserver.Context, clientCtx client.Context, config serverconfig.Config,
	app servertypes.Application, handle *node.Handle, opts sdkserver.StartCmdOptions,
) error {
	serveMetrics, err := startMetrics(config)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	group, ctx := errgroup.WithContext(ctx)
	// The group does not wait for the signal, so that a server's failure stops the node too.
	sdkserver.ListenForQuitSignals(group, false, cancel, svr.Logger)
	group.Go(func() error {
		<-ctx.Done()
		return nil
	})

	svr.Logger.Info("starting node with ABCI CometBFT in-process")
	comet, stop, err := startComet(ctx, svr, app, handle)
	if err != nil {
		return err
	}
	defer stop()
	if config.API.Enable || config.GRPC.Enable {
		clientCtx = clientCtx.WithClient(comet)
		app.RegisterTxService(clientCtx)
		app.RegisterTendermintService(clientCtx)
		app.RegisterNodeService(clientCtx, config)
	}
	grpcServer, clientCtx, err := sdkserver.StartGrpcServer(ctx, group, config.GRPC, clientCtx, svr, app)
	if err != nil {
		return fmt.Errorf("start the gRPC server: %w", err)
	}
	if config.API.Enable {
		rest := api.New(clientCtx.WithHomeDir(svr.Config.RootDir), svr.Logger.With("module", "api-server"), grpcServer)
		app.RegisterAPIRoutes(rest, config.API)
		serveMetrics(rest)
		group.Go(func() error { return rest.Start(ctx, config) })
	}
	if opts.PostSetup != nil {
		if err := opts.PostSetup(svr, clientCtx, ctx, group); err != nil {
			return err
		}
	}
	return group.Wait()
}
