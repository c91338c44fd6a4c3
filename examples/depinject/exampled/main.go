// Exampled is the binary of the depinject example: a chain's own, with the module's
// commands added by the lines that end in "// +".
package main

import (
	"fmt"
	"os"
	"path/filepath"

	cmtconfig "github.com/cometbft/cometbft/config"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/cobra"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client"
	clientconfig "github.com/cosmos/cosmos-sdk/client/config"
	"github.com/cosmos/cosmos-sdk/client/keys"
	"github.com/cosmos/cosmos-sdk/server"
	servercmd "github.com/cosmos/cosmos-sdk/server/cmd"
	"github.com/cosmos/cosmos-sdk/testutil/sims"
	"github.com/cosmos/cosmos-sdk/types/module"
	authcli "github.com/cosmos/cosmos-sdk/x/auth/client/cli"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/cosmos/cosmos-sdk/x/genutil"
	genutilcli "github.com/cosmos/cosmos-sdk/x/genutil/client/cli"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/fairorder/fairchain/abci/verify" // +
	"github.com/fairorder/fairchain/examples/depinject"
	localnet "github.com/fairorder/fairchain/localnet/cli" // +
)

func main() {
	user, _ := os.UserHomeDir() // without one, the current folder serves
	home := filepath.Join(user, ".example")
	root, err := rootCommand(home)
	if err == nil {
		err = servercmd.Execute(root, "", home)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "Error:", err)
		os.Exit(1)
	}
}

func rootCommand(home string) (*cobra.Command, error) {
	app, err := depinject.New(log.NewNopLogger(), dbm.NewMemDB(), sims.EmptyAppOptions{})
	if err != nil {
		return nil, err
	}
	basics := module.NewBasicManagerFromManager(app.ModuleManager, map[string]module.AppModuleBasic{
		genutiltypes.ModuleName: genutil.NewAppModuleBasic(genutiltypes.DefaultMessageValidator),
	})
	clientCtx := client.Context{}.WithCodec(app.Codec).WithInterfaceRegistry(app.Codec.InterfaceRegistry()).WithTxConfig(app.TxConfig).
		WithAccountRetriever(authtypes.AccountRetriever{}).WithInput(os.Stdin).WithHomeDir(home).WithViper("")

	root := &cobra.Command{Use: "exampled", SilenceErrors: true, SilenceUsage: true}
	root.SetOut(os.Stdout)
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error { return readSettings(cmd, clientCtx) }
	query, tx := &cobra.Command{Use: "query"}, &cobra.Command{Use: "tx"}
	query.AddCommand(authcli.QueryTxCmd())
	tx.AddCommand(authcli.GetSignCommand())
	basics.AddQueryCommands(query)
	basics.AddTxCommands(tx)
	root.AddCommand(query, tx, keys.Commands(), server.StartCmd(newApp, home),
		genutilcli.InitCmd(basics, home), genutilcli.Commands(app.TxConfig, basics, home))

	chain := localnet.Chain{Name: "example", Client: clientCtx, Modules: basics, NewApp: newApp}              // +
	root.AddCommand(localnet.Command(chain), verify.Command(clientCtx.Codec, clientCtx.TxConfig.TxDecoder())) // +
	return root, nil
}

func readSettings(cmd *cobra.Command, clientCtx client.Context) error {
	clientCtx, err := client.ReadPersistentCommandFlags(clientCtx.WithCmdContext(cmd.Context()), cmd.Flags())
	if err != nil {
		return err
	}
	if clientCtx, err = clientconfig.ReadFromClientConfig(clientCtx); err != nil {
		return err
	}
	if err := client.SetCmdClientContextHandler(clientCtx, cmd); err != nil {
		return err
	}
	return server.InterceptConfigsPreRunHandler(cmd, "", nil, cmtconfig.DefaultConfig())
}
