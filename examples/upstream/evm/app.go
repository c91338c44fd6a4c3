// Package evm is a small chain that runs Cosmos EVM, unchanged, under fair ordering.
// See docs/evm.md for what that takes beyond the manual wiring.
package evm

import (
	"cmp"
	"encoding/json"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	dbm "github.com/cosmos/cosmos-db"
	evmante "github.com/cosmos/evm/ante"
	"github.com/cosmos/evm/encoding"
	evmmempool "github.com/cosmos/evm/mempool"
	evmflags "github.com/cosmos/evm/server/flags"
	"github.com/cosmos/evm/x/vm"
	"github.com/cosmos/evm/x/vm/runner"
	vmtypes "github.com/cosmos/evm/x/vm/types"
	"github.com/spf13/cast"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/baseapp/txnrunner"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/mempool"
	"github.com/cosmos/cosmos-sdk/types/module"

	"github.com/fairorder/fairchain/abci"
	fairtypes "github.com/fairorder/fairchain/x/fairorder/types"
)

// Signers reads an Ethereum transaction's sender and nonce.
var Signers = evmmempool.NewEthSignerExtractionAdapter(mempool.NewDefaultSignerExtractionAdapter())

// App is the chain.
type App struct {
	*baseapp.BaseApp
	keepers

	Encoding  encoding.Config
	Basics    module.BasicManager
	FairOrder *abci.Node

	modules *module.Manager
}

// New opens the chain that db holds. It tells onPending of each Ethereum transaction that passes its check.
func New(logger log.Logger, db dbm.DB, appOpts servertypes.AppOptions, onPending evmante.PendingTxListener, options ...func(*baseapp.BaseApp)) (*App, error) {
	chainID := cmp.Or(cast.ToUint64(appOpts.Get(evmflags.EVMChainID)), vmtypes.DefaultEVMChainID)
	app := &App{Encoding: encoding.MakeConfig(chainID)}
	decoder := StrictDecoder(app.Encoding.TxConfig)
	app.BaseApp = baseapp.NewBaseApp("evm", logger, db, decoder, options...)
	app.SetInterfaceRegistry(app.Encoding.InterfaceRegistry)
	app.makeKeepers(chainID)
	app.makeModules()
	err := app.route(onPending)
	if err != nil {
		return nil, err
	}

	cfg := abci.Config{Keeper: app.fairOrder, Options: appOpts}
	cfg.Signers = Signers
	cfg.TxRunner = runner.Wrap(txnrunner.NewDefaultRunner(decoder))
	if app.FairOrder, err = abci.Install(app.BaseApp, cfg); err != nil {
		return nil, err
	}
	if err := app.LoadLatestVersion(); err != nil {
		return nil, err
	}
	// A node checks its saved arrivals again before any block runs, and the ante handler needs these.
	next := app.NewContextLegacy(true, cmtproto.Header{Height: app.LastBlockHeight() + 1})
	app.modules.Modules[vmtypes.ModuleName].(vm.AppModule).HydrateGlobals(next)
	return app, nil
}

// route registers the modules' types and services, and sets the app's handlers.
func (app *App) route(onPending evmante.PendingTxListener) error {
	modules, cdc := app.modules, app.Encoding.Codec
	modules.SetOrderInitGenesis("auth", "bank", "staking", "gov", "authz", "evm", "feemarket", "genutil", "consensus", fairtypes.ModuleName)
	modules.SetOrderPreBlockers("auth", "evm")
	modules.SetOrderBeginBlockers("feemarket", "evm", "staking", "authz")
	modules.SetOrderEndBlockers("bank", "gov", "staking", "evm", "feemarket")
	app.Basics.RegisterInterfaces(app.Encoding.InterfaceRegistry)
	app.Basics.RegisterLegacyAminoCodec(app.Encoding.Amino)

	app.SetInitChainer(func(ctx sdk.Context, req *cmtabci.RequestInitChain) (*cmtabci.ResponseInitChain, error) {
		var genesis map[string]json.RawMessage
		if err := json.Unmarshal(req.AppStateBytes, &genesis); err != nil {
			return nil, err
		}
		return modules.InitGenesis(ctx, cdc, genesis)
	})
	app.SetPreBlocker(func(ctx sdk.Context, _ *cmtabci.RequestFinalizeBlock) (*sdk.ResponsePreBlock, error) {
		return modules.PreBlock(ctx)
	})
	app.SetBeginBlocker(modules.BeginBlock)
	app.SetEndBlocker(modules.EndBlock)
	// With no DynamicFeeChecker, a Cosmos transaction pays its node's price and not the base fee.
	app.SetAnteHandler(evmante.NewAnteHandler(evmante.HandlerOptions{
		Cdc: cdc, AccountKeeper: app.accounts, BankKeeper: app.bank, FeeMarketKeeper: app.feeMarket, EvmKeeper: app.vm,
		SignModeHandler: app.Encoding.TxConfig.SignModeHandler(), SigGasConsumer: evmante.SigVerificationGasConsumer,
		PendingTxListener: onPending,
	}))
	return modules.RegisterServices(module.NewConfigurator(cdc, app.MsgServiceRouter(), app.GRPCQueryRouter()))
}
