package daemon

import (
	"encoding/json"
	"fmt"
	"path/filepath"

	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/cobra"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client/flags"
	sdkserver "github.com/cosmos/cosmos-sdk/server"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/server"
)

// exportCommand takes the flags of the SDK's export, which cannot be used
// because it drops the vote-extension height.
func exportCommand() *cobra.Command {
	var (
		opts   app.ExportOptions
		height int64
		file   string
	)
	cmd := &cobra.Command{
		Use:     "export",
		Short:   "Write a stopped node's state as a genesis file",
		Args:    cobra.NoArgs,
		PreRunE: server.NeedGenesis,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if height == 0 || height < -1 {
				return fmt.Errorf("--height %d names no block: give 1 or more, or leave it out for the latest", height)
			}
			genesis, err := export(sdkserver.GetServerContextFromCmd(cmd), max(height, 0), opts)
			if err != nil {
				return err
			}
			if file != "" {
				return genesis.SaveAs(file)
			}
			return json.NewEncoder(cmd.OutOrStdout()).Encode(genesis)
		},
	}
	set := cmd.Flags()
	set.Int64Var(&height, sdkserver.FlagHeight, -1, "Export the state after this block; -1 is the latest")
	set.BoolVar(&opts.ForZeroHeight, sdkserver.FlagForZeroHeight, false, "Prepare the state for a chain that starts again at height 1")
	set.StringSliceVar(&opts.KeepValidators, sdkserver.FlagJailAllowedAddrs, nil, "With --for-zero-height, jail all validators but these operators")
	set.StringSliceVar(&opts.Modules, sdkserver.FlagModulesToExport, nil, "Export only these modules")
	set.StringVar(&file, flags.FlagOutputDocument, "", "Write to this file instead of standard output")
	return cmd
}

func export(node *sdkserver.Context, height int64, opts app.ExportOptions) (*genutiltypes.AppGenesis, error) {
	first, err := genutiltypes.AppGenesisFromFile(node.Config.GenesisFile())
	if err != nil {
		return nil, err
	}
	home := node.Config.RootDir
	db, err := dbm.NewDB("application", sdkserver.GetAppDBBackend(node.Viper), filepath.Join(home, "data"))
	if err != nil {
		return nil, fmt.Errorf("open the state in %s (stop the node first): %w", home, err)
	}
	// No log, since standard output holds the genesis alone.
	chain, err := app.New(log.NewNopLogger(), db, app.Config{Home: home, ChainID: first.ChainID, Height: height})
	if err != nil {
		return nil, err
	}
	defer chain.Close() //nolint:errcheck // nothing was written
	genesis, err := chain.Export(opts)
	if err != nil {
		return nil, err
	}
	genesis.GenesisTime = first.GenesisTime
	return genesis, nil
}
