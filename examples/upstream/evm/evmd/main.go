// Evmd is the binary of the Cosmos EVM example. See docs/evm.md.
package main

import (
	"context"
	"fmt"
	"net/netip"
	"strings"

	dbm "github.com/cosmos/cosmos-db"
	evmflags "github.com/cosmos/evm/server/flags"
	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	"github.com/cosmos/cosmos-sdk/testutil/sims"

	fairserver "github.com/fairorder/fairchain/abci/server"
	"github.com/fairorder/fairchain/abci/verify"
	"github.com/fairorder/fairchain/examples/rootcmd"
	"github.com/fairorder/fairchain/examples/upstream/evm"
	localnet "github.com/fairorder/fairchain/localnet/cli"
)

var jsonRPC evm.JSONRPC

func main() { rootcmd.Main("evm", rootCommand) }

func rootCommand(home string) (*cobra.Command, error) {
	app, err := evm.New(log.NewNopLogger(), dbm.NewMemDB(), sims.EmptyAppOptions{}, nil)
	if err != nil {
		return nil, err
	}
	enc, basics := app.Encoding, app.Basics
	clientCtx := rootcmd.Client(enc.Codec, enc.TxConfig, home)
	root := rootcmd.New("evmd", clientCtx, basics)

	start := server.StartCmdOptions{StartCommandHandler: fairserver.Start, PostSetup: jsonRPC.Start}
	reading := verify.Reading{Signers: evm.Signers}
	root.AddCommand(verify.CommandWith(enc.Codec, evm.StrictDecoder(enc.TxConfig), reading))
	chain := localnet.Chain{Name: "evm", Client: clientCtx, Modules: basics, NewApp: newApp}
	chain.Start.PostSetup = serveOnLocalnet
	root.AddCommand(server.StartCmdWithOptions(newApp, home, start), localnet.Command(chain))
	return root, nil
}

func newApp(logger log.Logger, db dbm.DB, opts servertypes.AppOptions) servertypes.Application {
	app, err := evm.New(logger, db, opts, jsonRPC.OnPending, server.DefaultBaseappOptions(opts)...)
	if err != nil {
		panic(err)
	}
	return app
}

// serveOnLocalnet turns JSON-RPC on, at the two ports that a localnet leaves to each node.
//
//nolint:revive // The SDK fixes the order of the arguments.
func serveOnLocalnet(svr *server.Context, clientCtx client.Context, ctx context.Context, group *errgroup.Group) error {
	p2p, err := netip.ParseAddrPort(strings.TrimPrefix(svr.Config.P2P.ListenAddress, "tcp://"))
	if err != nil {
		return fmt.Errorf("config.toml: p2p.laddr: %w", err)
	}
	svr.Viper.SetDefault(evmflags.JSONRPCEnable, true)
	svr.Viper.SetDefault(evmflags.JSONRPCAddress, fmt.Sprint("127.0.0.1:", p2p.Port()+4))
	svr.Viper.SetDefault(evmflags.JSONWsAddress, fmt.Sprint("127.0.0.1:", p2p.Port()+5))
	return jsonRPC.Start(svr, clientCtx, ctx, group)
}
