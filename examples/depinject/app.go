// Package depinject is a small chain that is wired by depinject, as Ignite's
// are. The lines that end in "// +" add fair ordering; without them it is a
// stock chain.
package depinject

import (
	dbm "github.com/cosmos/cosmos-db"

	"cosmossdk.io/depinject"
	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/runtime"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/fairorder/fairchain/abci"                          // +
	fairkeeper "github.com/fairorder/fairchain/x/fairorder/keeper" // +
)

// App is the chain.
type App struct {
	*runtime.App

	Codec           codec.Codec
	TxConfig        client.TxConfig
	FairOrderKeeper *fairkeeper.Keeper // +
	FairOrder       *abci.Node         // +
}

// New opens the chain that db holds.
func New(logger log.Logger, db dbm.DB, appOpts servertypes.AppOptions, options ...func(*baseapp.BaseApp)) (*App, error) {
	var builder *runtime.AppBuilder
	app := &App{}
	err := depinject.Inject(depinject.Configs(Config, depinject.Supply(logger, appOpts)),
		&builder, &app.Codec, &app.TxConfig,
		&app.FairOrderKeeper, // +
	)
	if err != nil {
		return nil, err
	}
	app.App = builder.Build(db, options...)

	app.SetPreBlocker(app.PreBlocker)                                    // +
	cfg := abci.Config{Keeper: app.FairOrderKeeper, Options: appOpts}    // +
	if app.FairOrder, err = abci.Install(app.BaseApp, cfg); err != nil { // +
		return nil, err // +
	} // +
	return app, app.Load(true)
}

// RegisterTxService adds the services that read CometBFT's blocks.
func (app *App) RegisterTxService(clientCtx client.Context) { // +
	app.App.RegisterTxService(clientCtx)            // +
	app.FairOrder.RegisterExplainService(clientCtx) // +
} // +
