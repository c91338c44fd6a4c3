// Package sdkline holds what differs between the lines of the Cosmos SDK. This
// tree builds with 0.55. For an older line, scripts/backport keeps the files that
// name it, and points here the names that it lacks.
package sdkline

import (
	dbm "github.com/cosmos/cosmos-db"

	"cosmossdk.io/log/v2"

	servertypes "github.com/cosmos/cosmos-sdk/server/types"
)

// NewApp is the SDK's AppCreator, with the same arguments on every line.
type NewApp = func(log.Logger, dbm.DB, servertypes.AppOptions) servertypes.Application
