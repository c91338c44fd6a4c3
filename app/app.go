// Package app is the reference chain: the standard Cosmos SDK modules with fair
// ordering installed. It holds wiring only.
//
// Apps share no state, so one process can run several. Importing the package
// sets the SDK's global address prefixes and bond denomination.
package app

import (
	"encoding/json"
	"errors"
	"fmt"
	"sync"

	abcitypes "github.com/cometbft/cometbft/abci/types"
	dbm "github.com/cosmos/cosmos-db"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	"github.com/cosmos/cosmos-sdk/version"
	"github.com/cosmos/cosmos-sdk/x/auth/ante"

	ibctm "github.com/cosmos/ibc-go/v11/modules/light-clients/07-tendermint"

	"github.com/fairorder/fairchain/abci"
	"github.com/fairorder/fairchain/internal/private"
)

// App is one node's copy of the chain.
type App struct {
	*baseapp.BaseApp
	Keepers
	// FairOrder is this node's part in the ordering.
	FairOrder *abci.Node

	encoding     Encoding
	keys         map[string]*storetypes.KVStoreKey
	modules      *module.Manager
	configurator module.Configurator
	closeOnce    sync.Once

	tendermintClient ibctm.LightClientModule // SDK 0.55+

	inPlaceHeight int64
	// beforeV2 is set while the state lacks modulesSinceV1. Until then v1Modules run,
	// and unmounted holds the stores that are not yet loaded.
	beforeV2  bool
	v1Modules *module.Manager
	unmounted map[string]*storetypes.KVStoreKey
}

// New opens the chain that db holds, or an empty one that waits for InitChain.
func New(logger log.Logger, db dbm.DB, cfg Config) (*App, error) {
	app := assemble(logger, db, cfg)
	if err := app.registerServices(); err != nil {
		return nil, fmt.Errorf("register services: %w", err)
	}
	if err := app.setHandlers(); err != nil {
		return nil, err
	}
	if !cfg.stock() {
		if err := app.installOrdering(cfg); err != nil {
			return nil, err
		}
	}
	if err := app.load(cfg.Height); err != nil {
		return nil, err
	}
	return app, nil
}

// assemble makes the keepers and modules. It reads neither db nor any file.
func assemble(logger log.Logger, db dbm.DB, cfg Config) *App {
	app := &App{encoding: emptyEncoding(), keys: map[string]*storetypes.KVStoreKey{}, inPlaceHeight: private.Of(&cfg).InPlaceHeight}
	app.BaseApp = baseapp.NewBaseApp(Name, logger, db, app.encoding.TxConfig.TxDecoder(), cfg.baseAppOptions()...)
	app.SetVersion(version.Version)
	app.SetInterfaceRegistry(app.encoding.Registry)
	app.SetTxEncoder(app.encoding.TxConfig.TxEncoder())
	app.makeKeepers(cfg)
	app.makeModules(cfg)
	return app
}

func (app *App) setHandlers() error {
	anteHandler, err := ante.NewAnteHandler(ante.HandlerOptions{
		AccountKeeper:   app.AccountKeeper,
		BankKeeper:      app.BankKeeper,
		FeegrantKeeper:  app.FeegrantKeeper,
		SignModeHandler: app.encoding.TxConfig.SignModeHandler(),
	})
	if err != nil {
		return fmt.Errorf("build the ante handler: %w", err)
	}
	if app.IBCKeeper != nil { // SDK 0.55+
		anteHandler = app.refuseRedundantRelays(anteHandler)
	}
	app.SetAnteHandler(anteHandler)
	app.SetInitChainer(app.initChain)
	app.SetPreBlocker(func(ctx sdk.Context, _ *abcitypes.RequestFinalizeBlock) (*sdk.ResponsePreBlock, error) {
		if err := app.upgradeInPlace(ctx); err != nil {
			return nil, err
		}
		return app.modules.PreBlock(ctx)
	})
	app.SetBeginBlocker(func(ctx sdk.Context) (sdk.BeginBlock, error) { return app.running().BeginBlock(ctx) })
	app.SetEndBlocker(func(ctx sdk.Context) (sdk.EndBlock, error) { return app.running().EndBlock(ctx) })
	return nil
}

// installOrdering wraps the handlers, so it comes after all of them.
func (app *App) installOrdering(cfg Config) (err error) {
	app.FairOrder, err = abci.Install(app.BaseApp, abci.Config{
		Keeper: app.FairOrderKeeper, Options: cfg.serverOptions(), Clock: cfg.Now, Random: cfg.Random,
	})
	if err != nil {
		return err
	}
	app.SetCircuitBreaker(app.FairOrderKeeper.CircuitBreaker(nil))
	return app.prepareUpgrades()
}

func (app *App) initChain(ctx sdk.Context, req *abcitypes.RequestInitChain) (*abcitypes.ResponseInitChain, error) {
	var genesis map[string]json.RawMessage
	if err := json.Unmarshal(req.AppStateBytes, &genesis); err != nil {
		return nil, fmt.Errorf("read app_state in genesis: %w", err)
	}
	if genesis == nil {
		return nil, errors.New("the genesis has no app_state")
	}
	if app.inPlaceHeight != 0 {
		defer app.startAsVersion1()()
	}
	if err := app.UpgradeKeeper.SetModuleVersionMap(ctx, app.running().GetVersionMap()); err != nil {
		return nil, err
	}
	app.fillGenesis(genesis)
	res, err := app.running().InitGenesis(ctx, app.encoding.Codec, genesis)
	if err == nil && !app.beforeV2 {
		app.claimModuleAccounts(ctx)
	}
	return res, err
}

// Encoding returns the app's codecs.
func (app *App) Encoding() Encoding { return app.encoding }

// Close saves what is pending, and closes the databases. The SDK's start command calls it twice.
func (app *App) Close() (err error) {
	app.closeOnce.Do(func() {
		if app.FairOrder != nil {
			err = app.FairOrder.Close()
		}
		err = errors.Join(err, app.BaseApp.Close())
	})
	return err
}
