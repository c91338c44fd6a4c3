package localnet

import (
	"path/filepath"

	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/cobra"

	"cosmossdk.io/log/v2"

	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/private"
	"github.com/fairorder/fairchain/internal/server"
	"github.com/fairorder/fairchain/localnet/internal/adversary"
	"github.com/fairorder/fairchain/localnet/internal/home"
	"github.com/fairorder/fairchain/localnet/internal/supervisor"
)

// nodeCommand is `start` for a supervised node: it exits with its supervisor,
// and misbehaves if the manifest says so.
func nodeCommand() *cobra.Command {
	cmd := server.StartCommand(func(logger log.Logger, db dbm.DB, opts servertypes.AppOptions) (servertypes.Application, error) {
		supervisor.ExitWithSupervisor()
		config := app.ConfigFrom(opts)
		h, err := home.Open(filepath.Dir(config.Home))
		if err != nil {
			return nil, err
		}
		i, err := h.Index(filepath.Base(config.Home))
		if err != nil {
			return nil, err
		}
		private.Of(&config).InPlaceHeight = h.UpgradeHeight()
		return adversary.New(logger, db, config, h, i)
	})
	cmd.Use, cmd.Hidden = "node", true
	return cmd
}

func nodeArgs(h *home.Home, i int, peers string) []string {
	return []string{"localnet", "node", "--home", h.NodeDir(i), "--log_no_color", "--p2p.persistent_peers", peers}
}
