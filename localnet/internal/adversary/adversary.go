// Package adversary makes a validator misbehave.
package adversary

import (
	"cosmossdk.io/log/v2"
	dbm "github.com/cosmos/cosmos-db"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/localnet/internal/home"
)

// Names lists the behaviours.
func Names() []string { return nil }

// New builds the application of a localnet's node.
func New(logger log.Logger, db dbm.DB, config app.Config, _ *home.Home, _ int) (servertypes.Application, error) {
	return app.New(logger, db, config)
}
