//go:build !sdk53

package main

import (
	dbm "github.com/cosmos/cosmos-db"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/fairorder/fairchain/examples/depinject"
)

func newApp(logger log.Logger, db dbm.DB, opts servertypes.AppOptions) servertypes.Application {
	app, err := depinject.New(logger, db, opts, server.DefaultBaseappOptions(opts)...)
	if err != nil {
		panic(err)
	}
	return app
}
