// Package localnet runs the reference chain on real validator processes on one
// machine. Package cli does so for any other chain.
package localnet

import (
	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/cobra"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/private"
	"github.com/fairorder/fairchain/internal/server"
	"github.com/fairorder/fairchain/localnet/cli"
	"github.com/fairorder/fairchain/localnet/internal/home"
)

// Command returns `localnet` and its subcommands. It must hang under the root
// of the binary, which runs itself again for each node.
func Command() *cobra.Command {
	enc := app.NewEncoding()
	return cli.Command(cli.Chain{
		Name: app.Name, Modules: enc.Basics, NewApp: server.SDKCreator(newApp), Consensus: app.DefaultConsensusParams,
		Client: client.Context{}.WithCodec(enc.Codec).WithInterfaceRegistry(enc.Registry).WithTxConfig(enc.TxConfig),
	})
}

func newApp(logger log.Logger, db dbm.DB, opts servertypes.AppOptions) (servertypes.Application, error) {
	config := app.ConfigFrom(opts)
	if extras, ok := opts.Get(home.ExtrasOption).(*home.Extras); ok {
		config.Now, private.Of(&config).InPlaceHeight, extras.Taken = extras.Clock, extras.UpgradeHeight, true
	}
	return app.New(logger, db, config)
}
