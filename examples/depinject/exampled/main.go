// Exampled is the binary of the depinject example: a chain's own, with the module's
// commands added by the lines that end in "// +".
package main

import (
	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/cobra"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/server"
	"github.com/cosmos/cosmos-sdk/testutil/sims"

	"github.com/fairorder/fairchain/abci/verify" // +
	"github.com/fairorder/fairchain/examples/depinject"
	"github.com/fairorder/fairchain/examples/rootcmd"
	localnet "github.com/fairorder/fairchain/localnet/cli" // +
)

func main() { rootcmd.Main("example", rootCommand) }

func rootCommand(home string) (*cobra.Command, error) {
	app, err := depinject.New(log.NewNopLogger(), dbm.NewMemDB(), sims.EmptyAppOptions{})
	if err != nil {
		return nil, err
	}
	clientCtx, basics := rootcmd.Client(app.Codec, app.TxConfig, home), rootcmd.Basics(app.ModuleManager)
	root := rootcmd.New("exampled", clientCtx, basics)
	root.AddCommand(server.StartCmd(newApp, home))

	chain := localnet.Chain{Name: "example", Client: clientCtx, Modules: basics, NewApp: newApp}              // +
	root.AddCommand(localnet.Command(chain), verify.Command(clientCtx.Codec, clientCtx.TxConfig.TxDecoder())) // +
	return root, nil
}
