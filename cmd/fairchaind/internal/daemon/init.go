package daemon

import (
	"github.com/spf13/cobra"

	sdkserver "github.com/cosmos/cosmos-sdk/server"
	"github.com/cosmos/cosmos-sdk/x/genutil"
	genutilcli "github.com/cosmos/cosmos-sdk/x/genutil/client/cli"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/server"
)

// initCommand is the SDK's init, which knows only CometBFT's consensus
// parameters, followed by a step that writes the chain's own.
func initCommand(enc app.Encoding) *cobra.Command {
	cmd := genutilcli.InitCmd(enc.Basics, server.DefaultHome())
	cmd.Flags().Lookup(genutilcli.FlagDefaultBondDenom).Usage = "the coin of stake and deposits (default \"" + app.Denom + "\")"
	cmd.PostRunE = func(cmd *cobra.Command, _ []string) error {
		file := sdkserver.GetServerContextFromCmd(cmd).Config.GenesisFile()
		genesis, err := genutiltypes.AppGenesisFromFile(file)
		if err != nil {
			return err
		}
		params := app.DefaultConsensusParams()
		params.Validator = genesis.Consensus.Params.Validator // --consensus-key-algo
		params.ABCI.VoteExtensionsEnableHeight = genesis.InitialHeight
		genesis.Consensus.Params = params
		return genutil.ExportGenesisFile(genesis, file)
	}
	return cmd
}
