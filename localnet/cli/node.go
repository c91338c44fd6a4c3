package cli

import (
	"fmt"
	"path/filepath"

	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/cast"
	"github.com/spf13/cobra"
	"github.com/spf13/viper"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client/flags"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/fairorder/fairchain/internal/sdkline"
	"github.com/fairorder/fairchain/internal/server"
	"github.com/fairorder/fairchain/localnet/internal/adversary"
	"github.com/fairorder/fairchain/localnet/internal/home"
	"github.com/fairorder/fairchain/localnet/internal/supervisor"
)

// nodeCommand is `start` for a supervised node: it exits with its supervisor,
// and misbehaves if the manifest says so.
func (s *session) nodeCommand() *cobra.Command {
	cmd := server.StartCommand(s.chain.Client, func(logger log.Logger, db dbm.DB, opts servertypes.AppOptions) (servertypes.Application, error) {
		supervisor.ExitWithSupervisor()
		dir := cast.ToString(opts.Get(flags.FlagHome))
		h, err := home.Open(filepath.Dir(dir))
		if err != nil {
			return nil, err
		}
		i, err := h.Index(filepath.Base(dir))
		if err != nil {
			return nil, err
		}
		extras := &home.Extras{Clock: adversary.Clock(h.Nodes[i]), UpgradeHeight: h.UpgradeHeight()}
		opts.(*viper.Viper).Set(home.ExtrasOption, extras)
		honest := sdkline.FromCreator(s.chain.NewApp)(logger, db, opts)
		if extras.Clock != nil && !extras.Taken {
			return nil, fmt.Errorf("only the reference chain can skew its clock: run up with --byzantine %s=honest", h.Nodes[i].Name)
		}
		return adversary.Wrap(honest, logger, h, i)
	}, s.chain.Start)
	cmd.Use, cmd.Hidden = "node", true
	return cmd
}

func nodeArgs(h *home.Home, i int, peers string) []string {
	return []string{"localnet", "node", "--home", h.NodeDir(i), "--log_no_color", "--p2p.persistent_peers", peers}
}
