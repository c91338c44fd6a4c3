package server

import (
	"fmt"
	"os"
	"runtime"

	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/cobra"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client"
	sdkserver "github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	fairserver "github.com/fairorder/fairchain/abci/server"
	"github.com/fairorder/fairchain/internal/sdkline"
)

// Creator builds the application that a node runs.
type Creator = func(log.Logger, dbm.DB, servertypes.AppOptions) (servertypes.Application, error)

// StartCommand returns the SDK's start command for the application that create
// builds. Flags added to the command reach create through its options.
func StartCommand(encoding client.Context, create Creator, options sdkserver.StartCmdOptions) *cobra.Command {
	options.StartCommandHandler = fairserver.Start
	cmd := sdkserver.StartCmdWithOptions(SDKCreator(create), DefaultHome(), options)
	cmd.Args = cobra.NoArgs
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		keepThreadsFree()
		if err := NeedGenesis(cmd, args); err != nil {
			return err
		}
		followGenesis(cmd)
		return nil
	}
	return WithHome(cmd, encoding)
}

// keepThreadsFree lets the system, and not Go, share out a small machine. While a
// block, its indexing and the collector hold all of Go's threads, nothing reads the
// network for tens of milliseconds, and stamps are late by as much.
func keepThreadsFree() {
	const least = 4
	if os.Getenv("GOMAXPROCS") == "" && runtime.GOMAXPROCS(0) < least {
		runtime.GOMAXPROCS(least)
	}
}

// SDKCreator fits create to the SDK's signature, which leaves only a panic for
// reporting an error. The main function prints it as one line.
func SDKCreator(create Creator) servertypes.AppCreator {
	return sdkline.ToCreator(func(logger log.Logger, db dbm.DB, opts servertypes.AppOptions) servertypes.Application {
		application, err := create(logger, db, opts)
		if err != nil {
			panic(err)
		}
		return application
	})
}

// NeedGenesis refuses a home that has no genesis file.
func NeedGenesis(cmd *cobra.Command, _ []string) error {
	if file := sdkserver.GetServerContextFromCmd(cmd).Config.GenesisFile(); missing(file) {
		return fmt.Errorf("%s does not exist: run \"fairchaind init\", or name the node's folder with --home", file)
	}
	return nil
}
