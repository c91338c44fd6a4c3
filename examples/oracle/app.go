// Package oracle is the depinject example with a price oracle that has vote
// extensions of its own. The lines that end in "// +" run it beside fair ordering.
package oracle

import (
	dbm "github.com/cosmos/cosmos-db"

	"cosmossdk.io/depinject"
	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/runtime"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"

	"github.com/fairorder/fairchain/abci"
	base "github.com/fairorder/fairchain/examples/depinject"
	fairkeeper "github.com/fairorder/fairchain/x/fairorder/keeper"
)

// App is the chain.
type App struct {
	*runtime.App

	Codec           codec.Codec
	TxConfig        client.TxConfig
	FairOrderKeeper *fairkeeper.Keeper
	FairOrder       *abci.Node
}

// New opens the chain that db holds. The feed gives the price that this
// validator sees, and its state holds the agreed one at "/store/oracle/key".
func New(logger log.Logger, db dbm.DB, appOpts servertypes.AppOptions, feed func() uint64, options ...func(*baseapp.BaseApp)) (*App, error) {
	var builder *runtime.AppBuilder
	app := &App{}
	err := depinject.Inject(depinject.Configs(base.Config, depinject.Supply(logger, appOpts)),
		&builder, &app.Codec, &app.TxConfig, &app.FairOrderKeeper)
	if err != nil {
		return nil, err
	}
	app.App = builder.Build(db, options...)
	prices := oracle{key: storetypes.NewKVStoreKey("oracle"), feed: feed}
	if err := app.RegisterStores(prices.key); err != nil {
		return nil, err
	}

	app.SetPreBlocker(app.PreBlocker)
	cfg := abci.Config{Keeper: app.FairOrderKeeper, Options: appOpts}
	cfg.AppExtension = &abci.AppExtension{ // +
		Extend: prices.extendVote,          // +
		Verify: prices.verifyVoteExtension, // +
		Apply:  prices.apply,               // +
	} // +
	if app.FairOrder, err = abci.Install(app.BaseApp, cfg); err != nil {
		return nil, err
	}
	return app, app.Load(true)
}

// RegisterTxService adds the services that read CometBFT's blocks.
func (app *App) RegisterTxService(clientCtx client.Context) {
	app.App.RegisterTxService(clientCtx)
	app.FairOrder.RegisterExplainService(clientCtx)
}
