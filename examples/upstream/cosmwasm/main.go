// Cosmwasm is a small chain that runs wasmd's x/wasm with fair ordering. See docs/cosmwasm.md.
package main

import (
	"os"

	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/cobra"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	"github.com/cosmos/cosmos-sdk/testutil/sims"

	"github.com/fairorder/fairchain/abci/verify"
	"github.com/fairorder/fairchain/examples/rootcmd"
	localnet "github.com/fairorder/fairchain/localnet/cli"
)

const name = "cosmwasm"

func main() { rootcmd.Main(name, rootCommand) }

func rootCommand(home string) (*cobra.Command, error) {
	// The VM locks its folder, so the app that only lends its codec gets one of its own.
	scratch, err := os.MkdirTemp("", name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	a, err := open(log.NewNopLogger(), dbm.NewMemDB(), scratch, sims.EmptyAppOptions{})
	if err != nil {
		return nil, err
	}
	clientCtx, basics := rootcmd.Client(a.codec, a.txConfig, home), rootcmd.Basics(a.ModuleManager)
	root := rootcmd.New(name, clientCtx, basics)
	root.AddCommand(
		server.StartCmd(newApp, home),
		localnet.Command(localnet.Chain{Name: name, Client: clientCtx, Modules: basics, NewApp: newApp}),
		verify.CommandWith(a.codec, a.txConfig.TxDecoder(), verify.Reading{Selector: calledContract}),
	)
	return root, nil
}

func newApp(logger log.Logger, db dbm.DB, opts servertypes.AppOptions) servertypes.Application {
	home, _ := opts.Get(flags.FlagHome).(string)
	a, err := open(logger, db, home, opts, server.DefaultBaseappOptions(opts)...)
	if err != nil {
		panic(err)
	}
	return a
}
