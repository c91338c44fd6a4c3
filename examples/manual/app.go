// Package manual is a small chain that is wired by hand. The lines that end in
// "// +" add fair ordering; without them it is a stock chain.
package manual

import (
	"encoding/json"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	dbm "github.com/cosmos/cosmos-db"

	"cosmossdk.io/core/store"
	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/codec/address"
	codectestutil "github.com/cosmos/cosmos-sdk/codec/testutil"
	"github.com/cosmos/cosmos-sdk/runtime"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	"github.com/cosmos/cosmos-sdk/std"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	"github.com/cosmos/cosmos-sdk/x/auth"
	"github.com/cosmos/cosmos-sdk/x/auth/ante"
	authkeeper "github.com/cosmos/cosmos-sdk/x/auth/keeper"
	authtx "github.com/cosmos/cosmos-sdk/x/auth/tx"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/cosmos/cosmos-sdk/x/bank"
	bankkeeper "github.com/cosmos/cosmos-sdk/x/bank/keeper"
	"github.com/cosmos/cosmos-sdk/x/consensus"
	consensuskeeper "github.com/cosmos/cosmos-sdk/x/consensus/keeper"
	"github.com/cosmos/cosmos-sdk/x/staking"
	stakingkeeper "github.com/cosmos/cosmos-sdk/x/staking/keeper"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/fairorder/fairchain/abci"                          // +
	"github.com/fairorder/fairchain/x/fairorder"                   // +
	fairkeeper "github.com/fairorder/fairchain/x/fairorder/keeper" // +
	fairtypes "github.com/fairorder/fairchain/x/fairorder/types"   // +
)

// App is the chain.
type App struct {
	*baseapp.BaseApp

	Codec         codec.Codec
	TxConfig      client.TxConfig
	ModuleManager *module.Manager

	AccountKeeper   authkeeper.AccountKeeper
	BankKeeper      bankkeeper.BaseKeeper
	StakingKeeper   *stakingkeeper.Keeper
	ConsensusKeeper consensuskeeper.Keeper
	FairOrderKeeper *fairkeeper.Keeper // +
	FairOrder       *abci.Node         // +
}

// New opens the chain that db holds.
func New(logger log.Logger, db dbm.DB, appOpts servertypes.AppOptions, options ...func(*baseapp.BaseApp)) (*App, error) {
	cdc := codectestutil.CodecOptions{}.NewCodec()
	txConfig := authtx.NewTxConfig(cdc, authtx.DefaultSignModes)
	app := &App{BaseApp: baseapp.NewBaseApp("manual", logger, db, txConfig.TxDecoder(), options...), Codec: cdc, TxConfig: txConfig}
	app.SetInterfaceRegistry(cdc.InterfaceRegistry())

	keys := storetypes.NewKVStoreKeys(authtypes.StoreKey, "bank", "staking", "consensus")
	keys[fairtypes.StoreKey] = storetypes.NewKVStoreKey(fairtypes.StoreKey) // +
	app.MountKVStores(keys)
	app.makeKeepers(keys)

	app.ModuleManager = module.NewManager(
		auth.NewAppModule(cdc, app.AccountKeeper, nil),
		bank.NewAppModule(cdc, app.BankKeeper, app.AccountKeeper),
		staking.NewAppModule(cdc, app.StakingKeeper, app.AccountKeeper, app.BankKeeper),
		consensus.NewAppModule(cdc, app.ConsensusKeeper),
		fairorder.NewAppModule(app.FairOrderKeeper), // +
	)
	app.ModuleManager.SetOrderInitGenesis(
		"auth", "bank", "staking",
		fairtypes.ModuleName, // +
	)
	err := app.route()
	if err != nil {
		return nil, err
	}

	cfg := abci.Config{Keeper: app.FairOrderKeeper, Options: appOpts}    // +
	if app.FairOrder, err = abci.Install(app.BaseApp, cfg); err != nil { // +
		return nil, err // +
	} // +
	return app, app.LoadLatestVersion()
}

func (app *App) makeKeepers(keys map[string]*storetypes.KVStoreKey) {
	cdc, authority := app.Codec, authtypes.NewModuleAddress("gov").String()
	storeOf := func(name string) store.KVStoreService { return runtime.NewKVStoreService(keys[name]) }
	moduleAccounts := map[string][]string{
		authtypes.FeeCollectorName:          nil,
		stakingtypes.BondedPoolName:         {authtypes.Burner, authtypes.Staking},
		stakingtypes.NotBondedPoolName:      {authtypes.Burner, authtypes.Staking},
		stakingtypes.KeyRotationFeePoolName: {authtypes.Burner}, // SDK 0.55+
	}
	app.AccountKeeper = authkeeper.NewAccountKeeper(cdc, storeOf(authtypes.StoreKey), authtypes.ProtoBaseAccount,
		moduleAccounts, address.NewBech32Codec("cosmos"), "cosmos", authority,
		authkeeper.WithUnorderedTransactions(true), // +
	)
	app.BankKeeper = bankkeeper.NewBaseKeeper(cdc, storeOf("bank"), app.AccountKeeper, nil, authority, app.Logger())
	app.StakingKeeper = stakingkeeper.NewKeeper(cdc, storeOf("staking"), app.AccountKeeper, app.BankKeeper, authority,
		address.NewBech32Codec("cosmosvaloper"), address.NewBech32Codec("cosmosvalcons"))
	app.ConsensusKeeper = consensuskeeper.NewKeeper(cdc, storeOf("consensus"), authority, runtime.EventService{})
	app.SetParamStore(app.ConsensusKeeper.ParamsStore)

	fairStore := runtime.NewKVStoreService(keys[fairtypes.StoreKey])                                            // +
	app.FairOrderKeeper = fairkeeper.NewKeeper(cdc, fairStore, app.AccountKeeper, app.StakingKeeper, authority) // +
}

// route registers the modules' types and services, and sets the app's handlers.
func (app *App) route() error {
	modules := app.ModuleManager
	std.RegisterInterfaces(app.Codec.InterfaceRegistry())
	app.basics().RegisterInterfaces(app.Codec.InterfaceRegistry())
	if err := modules.RegisterServices(module.NewConfigurator(app.Codec, app.MsgServiceRouter(), app.GRPCQueryRouter())); err != nil {
		return err
	}
	app.SetInitChainer(func(ctx sdk.Context, req *cmtabci.RequestInitChain) (*cmtabci.ResponseInitChain, error) {
		var genesis map[string]json.RawMessage
		if err := json.Unmarshal(req.AppStateBytes, &genesis); err != nil {
			return nil, err
		}
		return modules.InitGenesis(ctx, app.Codec, genesis)
	})
	app.SetPreBlocker(func(ctx sdk.Context, _ *cmtabci.RequestFinalizeBlock) (*sdk.ResponsePreBlock, error) {
		return modules.PreBlock(ctx)
	})
	app.SetBeginBlocker(modules.BeginBlock)
	app.SetEndBlocker(modules.EndBlock)
	anteHandler, err := ante.NewAnteHandler(ante.HandlerOptions{
		AccountKeeper: app.AccountKeeper, BankKeeper: app.BankKeeper, SignModeHandler: app.TxConfig.SignModeHandler(),
	})
	app.SetAnteHandler(anteHandler)
	return err
}

func (app *App) basics() module.BasicManager {
	return module.NewBasicManagerFromManager(app.ModuleManager, nil)
}

// RegisterTxService adds the services that read CometBFT's blocks.
func (app *App) RegisterTxService(clientCtx client.Context) {
	authtx.RegisterTxService(app.GRPCQueryRouter(), clientCtx, app.Simulate, app.Codec.InterfaceRegistry())
	app.FairOrder.RegisterExplainService(clientCtx) // +
}

// DefaultGenesis returns the app_state of a new chain.
func (app *App) DefaultGenesis() map[string]json.RawMessage {
	return app.basics().DefaultGenesis(app.Codec)
}
