package main

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/CosmWasm/wasmd/x/wasm"
	wasmkeeper "github.com/CosmWasm/wasmd/x/wasm/keeper"
	wasmtypes "github.com/CosmWasm/wasmd/x/wasm/types"
	dbm "github.com/cosmos/cosmos-db"

	runtimev1alpha1 "cosmossdk.io/api/cosmos/app/runtime/v1alpha1"
	"cosmossdk.io/depinject"
	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/runtime"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authkeeper "github.com/cosmos/cosmos-sdk/x/auth/keeper"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	bankkeeper "github.com/cosmos/cosmos-sdk/x/bank/keeper"
	stakingkeeper "github.com/cosmos/cosmos-sdk/x/staking/keeper"

	"github.com/fairorder/fairchain/abci"
	base "github.com/fairorder/fairchain/examples/depinject"
	fairkeeper "github.com/fairorder/fairchain/x/fairorder/keeper"
	fairtypes "github.com/fairorder/fairchain/x/fairorder/types"
)

// app has the modules of the depinject example, and x/wasm. It has no IBC and no
// x/distribution, so a contract's call that needs one fails.
type app struct {
	*runtime.App

	codec     codec.Codec
	txConfig  client.TxConfig
	accounts  authkeeper.AccountKeeper
	bank      bankkeeper.Keeper
	staking   *stakingkeeper.Keeper
	fair      *fairkeeper.Keeper
	fairOrder *abci.Node
}

// calledContract lets a class name one contract. An address is also valid in capitals.
func calledContract(msg sdk.Msg) string {
	if call, ok := msg.(*wasmtypes.MsgExecuteContract); ok {
		return strings.ToLower(call.Contract)
	}
	return ""
}

func open(logger log.Logger, db dbm.DB, home string, appOpts servertypes.AppOptions, options ...func(*baseapp.BaseApp)) (*app, error) {
	var (
		a       app
		builder *runtime.AppBuilder
		order   *runtimev1alpha1.Module
	)
	err := depinject.Inject(depinject.Configs(base.Config, depinject.Supply(logger, appOpts)),
		&builder, &order, &a.codec, &a.txConfig, &a.accounts, &a.bank, &a.staking, &a.fair)
	if err != nil {
		return nil, err
	}
	order.InitGenesis = slices.Insert(order.InitGenesis, slices.Index(order.InitGenesis, fairtypes.ModuleName), wasmtypes.ModuleName)
	a.App = builder.Build(db, options...)
	if err := a.addWasm(home, appOpts); err != nil {
		return nil, err
	}

	a.SetPreBlocker(a.PreBlocker)
	a.SetCircuitBreaker(a.fair.CircuitBreaker(nil))
	cfg := abci.Config{Keeper: a.fair, Options: appOpts, Selector: calledContract}
	if a.fairOrder, err = abci.Install(a.BaseApp, cfg); err != nil {
		return nil, err
	}
	return &a, a.Load(true)
}

func (a *app) addWasm(home string, appOpts servertypes.AppOptions) error {
	settings, err := wasm.ReadNodeConfig(appOpts)
	if err != nil {
		return err
	}
	key := storetypes.NewKVStoreKey(wasmtypes.StoreKey)
	if err := a.RegisterStores(key); err != nil {
		return err
	}
	store := runtime.NewKVStoreService(key)
	router := a.fair.ContractRouter(a.MsgServiceRouter())
	keeper := wasmkeeper.NewKeeper(a.codec, store, a.accounts, a.bank, a.staking, nil, nil, nil, nil, nil, router, a.GRPCQueryRouter(),
		filepath.Join(home, "wasm"), settings, wasmtypes.VMConfig{}, wasmkeeper.BuiltInCapabilities(), authtypes.NewModuleAddress("gov").String())
	a.SetAnteHandler(a.anteHandler(store, keeper.GetGasRegister(), settings.SimulationGasLimit))
	if snapshots := a.SnapshotManager(); snapshots != nil {
		if err := snapshots.RegisterExtensions(wasmkeeper.NewWasmSnapshotter(a.CommitMultiStore(), &keeper)); err != nil {
			return err
		}
	}
	return a.RegisterModules(wasm.NewAppModule(a.codec, &keeper, a.staking, a.accounts, a.bank, a.MsgServiceRouter(), nil))
}

// RegisterTxService adds the services that read CometBFT's blocks.
func (a *app) RegisterTxService(clientCtx client.Context) {
	a.App.RegisterTxService(clientCtx)
	a.fairOrder.RegisterExplainService(clientCtx)
}
