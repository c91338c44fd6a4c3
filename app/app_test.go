package app_test

import (
	"os"
	"testing"

	dbm "github.com/cosmos/cosmos-db"
	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	"cosmossdk.io/log/v2"

	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/clitest"
	"github.com/fairorder/fairchain/internal/daemon"
)

// The scripts' fairchaind has one more command, start-stock, which stands for
// the release that a chain ran before it had the module.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"fairchaind": func() {
		stock := daemon.StartCommand(func(logger log.Logger, db dbm.DB, opts servertypes.AppOptions) (servertypes.Application, error) {
			return app.New(logger, db, app.Stock(app.ConfigFrom(opts)))
		})
		stock.Use = "start-stock"
		root := &cobra.Command{Use: "fairchaind", SilenceUsage: true}
		root.SetOut(os.Stdout)
		root.AddCommand(append(daemon.Commands(), stock)...)
		if root.Execute() != nil {
			os.Exit(1)
		}
	}})
}

func TestCase18_UpgradeTurnsOrderingOn(t *testing.T) {
	t.Parallel()
	testscript.Run(t, clitest.Params("testdata/upgrade.txtar"))
}

func TestCase18_ExportKeepsOrderingOn(t *testing.T) {
	t.Parallel()
	testscript.Run(t, clitest.Params("testdata/export.txtar"))
}
