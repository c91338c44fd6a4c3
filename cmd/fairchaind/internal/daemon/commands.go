// Package daemon holds the commands that work on a node's home folder: init,
// start, export, keys, tx, query and the like. Each carries its own --home and
// reads its own configuration, so that other commands touch no home.
package daemon

import (
	cmtcmd "github.com/cometbft/cometbft/cmd/cometbft/commands"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/cobra"
	"github.com/spf13/viper"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/debug"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/keys"
	"github.com/cosmos/cosmos-sdk/client/pruning"
	"github.com/cosmos/cosmos-sdk/client/rpc"
	"github.com/cosmos/cosmos-sdk/client/snapshot"
	sdkserver "github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	authcli "github.com/cosmos/cosmos-sdk/x/auth/client/cli"
	genutilcli "github.com/cosmos/cosmos-sdk/x/genutil/client/cli"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/cmd/fairchaind/internal/servicecli"
	"github.com/fairorder/fairchain/internal/server"
	fairordercli "github.com/fairorder/fairchain/x/fairorder/client/cli"
)

// Commands returns the usual commands of a Cosmos chain.
func Commands() []*cobra.Command {
	enc, home, create := app.NewEncoding(), server.DefaultHome(), server.SDKCreator(newApp)
	commands := []*cobra.Command{
		initCommand(enc),
		genutilcli.Commands(enc.TxConfig, enc.Basics, home),
		keys.Commands(),
		txCommand(enc),
		queryCommand(enc),
		fairordercli.GatewayCommand(enc.Basics),
		sdkserver.StatusCommand(),
		exportCommand(),
		cometCommand(),
		sdkserver.NewRollbackCmd(create, home),
		pruning.Cmd(create, home),
		snapshot.Cmd(create),
		debug.Cmd(),
	}
	encoding := client.Context{}.WithCodec(enc.Codec).WithInterfaceRegistry(enc.Registry).WithTxConfig(enc.TxConfig).WithLegacyAmino(enc.Amino)
	for _, cmd := range commands {
		server.WithHome(cmd, encoding)
	}
	return append(commands, server.StartCommand(encoding, newApp, sdkserver.StartCmdOptions{}))
}

func newApp(logger log.Logger, db dbm.DB, opts servertypes.AppOptions) (servertypes.Application, error) {
	return app.New(logger, db, app.ConfigFrom(opts))
}

func txCommand(enc app.Encoding) *cobra.Command {
	cmd := &cobra.Command{Use: "tx", Short: "Build, sign and send transactions", RunE: client.ValidateCmd}
	cmd.AddCommand(
		authcli.GetSignCommand(), authcli.GetSignBatchCommand(),
		authcli.GetMultiSignCommand(), authcli.GetMultiSignBatchCmd(),
		authcli.GetValidateSignaturesCommand(), authcli.GetSimulateCmd(), authcli.GetBroadcastCommand(),
		authcli.GetEncodeCommand(), authcli.GetDecodeCommand(),
	)
	enc.Basics.AddTxCommands(cmd)
	for name, options := range enc.Commands {
		servicecli.AddTxs(cmd, name, options.GetTx())
	}
	return cmd
}

func queryCommand(enc app.Encoding) *cobra.Command {
	cmd := &cobra.Command{Use: "query", Aliases: []string{"q"}, Short: "Read the chain's state", RunE: client.ValidateCmd}
	cmd.AddCommand(
		authcli.QueryTxCmd(), authcli.QueryTxsByEventsCmd(), rpc.WaitTxCmd(), rpc.ValidatorCommand(),
		sdkserver.QueryBlockCmd(), sdkserver.QueryBlocksCmd(), sdkserver.QueryBlockResultsCmd(),
	)
	enc.Basics.AddQueryCommands(cmd)
	for name, options := range enc.Commands {
		servicecli.AddQueries(cmd, name, options.GetQuery())
	}
	return cmd
}

func cometCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "comet", Aliases: []string{"cometbft", "tendermint"},
		Short: "Show or reset the node's consensus data", RunE: client.ValidateCmd,
	}
	cmd.AddCommand(sdkserver.ShowNodeIDCmd(), sdkserver.ShowValidatorCmd(), sdkserver.ShowAddressCmd(), sdkserver.VersionCmd(),
		sdkserver.BootstrapStateCmd(server.SDKCreator(newApp)))
	for _, reset := range []*cobra.Command{cmtcmd.ResetAllCmd, cmtcmd.ResetStateCmd} {
		// These read config.toml from viper's global instance.
		reset.PreRunE = func(cmd *cobra.Command, _ []string) error {
			settings := sdkserver.GetServerContextFromCmd(cmd).Viper.AllSettings()
			settings[flags.FlagHome] = client.GetClientContextFromCmd(cmd).HomeDir
			return viper.MergeConfigMap(settings)
		}
		cmd.AddCommand(reset)
	}
	return cmd
}
