// Package rootcmd gives the examples' binaries the commands that any stock chain has.
package rootcmd

import (
	"fmt"
	"os"
	"path/filepath"

	cmtconfig "github.com/cometbft/cometbft/config"
	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	clientconfig "github.com/cosmos/cosmos-sdk/client/config"
	"github.com/cosmos/cosmos-sdk/client/keys"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/server"
	servercmd "github.com/cosmos/cosmos-sdk/server/cmd"
	"github.com/cosmos/cosmos-sdk/types/module"
	authcli "github.com/cosmos/cosmos-sdk/x/auth/client/cli"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/cosmos/cosmos-sdk/x/genutil"
	genutilcli "github.com/cosmos/cosmos-sdk/x/genutil/client/cli"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
)

// Main runs the command that build returns. Its default home is ~/.NAME.
func Main(name string, build func(home string) (*cobra.Command, error)) {
	user, _ := os.UserHomeDir() // without one, the current folder serves
	home := filepath.Join(user, "."+name)
	root, err := build(home)
	if err == nil {
		err = servercmd.Execute(root, "", home)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "Error:", err)
		os.Exit(1)
	}
}

// Basics returns what the commands need of an app's modules.
func Basics(modules *module.Manager) module.BasicManager {
	return module.NewBasicManagerFromManager(modules, map[string]module.AppModuleBasic{
		genutiltypes.ModuleName: genutil.NewAppModuleBasic(genutiltypes.DefaultMessageValidator),
	})
}

// Client returns the context that the commands start from.
func Client(cdc codec.Codec, txConfig client.TxConfig, home string) client.Context {
	return client.Context{}.WithCodec(cdc).WithInterfaceRegistry(cdc.InterfaceRegistry()).WithTxConfig(txConfig).
		WithAccountRetriever(authtypes.AccountRetriever{}).WithInput(os.Stdin).WithHomeDir(home).WithViper("")
}

// New returns a root with query, tx, keys, init and genesis. The caller adds start.
func New(binary string, clientCtx client.Context, basics module.BasicManager) *cobra.Command {
	root := &cobra.Command{Use: binary, SilenceErrors: true, SilenceUsage: true}
	root.SetOut(os.Stdout)
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error { return readSettings(cmd, clientCtx) }
	query, tx := &cobra.Command{Use: "query"}, &cobra.Command{Use: "tx"}
	query.AddCommand(authcli.QueryTxCmd(), authcli.QueryTxsByEventsCmd())
	tx.AddCommand(authcli.GetSignCommand(), authcli.GetEncodeCommand(), authcli.GetBroadcastCommand())
	basics.AddQueryCommands(query)
	basics.AddTxCommands(tx)
	root.AddCommand(query, tx, keys.Commands(),
		genutilcli.InitCmd(basics, clientCtx.HomeDir), genutilcli.Commands(clientCtx.TxConfig, basics, clientCtx.HomeDir))
	return root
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
