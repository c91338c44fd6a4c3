package evm

import (
	"github.com/cosmos/evm/encoding/address"
	"github.com/cosmos/evm/x/feemarket"
	feekeeper "github.com/cosmos/evm/x/feemarket/keeper"
	"github.com/cosmos/evm/x/vm"
	vmkeeper "github.com/cosmos/evm/x/vm/keeper"
	vmtypes "github.com/cosmos/evm/x/vm/types"

	"cosmossdk.io/core/store"

	"github.com/cosmos/cosmos-sdk/runtime"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	"github.com/cosmos/cosmos-sdk/x/auth"
	authkeeper "github.com/cosmos/cosmos-sdk/x/auth/keeper"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	authzkeeper "github.com/cosmos/cosmos-sdk/x/authz/keeper"
	authz "github.com/cosmos/cosmos-sdk/x/authz/module"
	"github.com/cosmos/cosmos-sdk/x/bank"
	bankkeeper "github.com/cosmos/cosmos-sdk/x/bank/keeper"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/cosmos/cosmos-sdk/x/consensus"
	consensuskeeper "github.com/cosmos/cosmos-sdk/x/consensus/keeper"
	"github.com/cosmos/cosmos-sdk/x/genutil"
	"github.com/cosmos/cosmos-sdk/x/gov"
	govkeeper "github.com/cosmos/cosmos-sdk/x/gov/keeper"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	"github.com/cosmos/cosmos-sdk/x/staking"
	stakingkeeper "github.com/cosmos/cosmos-sdk/x/staking/keeper"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/fairorder/fairchain/examples/rootcmd"
	"github.com/fairorder/fairchain/x/fairorder"
	fairkeeper "github.com/fairorder/fairchain/x/fairorder/keeper"
	fairtypes "github.com/fairorder/fairchain/x/fairorder/types"
)

type keepers struct {
	accounts  authkeeper.AccountKeeper
	bank      bankkeeper.BaseKeeper
	staking   *stakingkeeper.Keeper
	consensus consensuskeeper.Keeper
	gov       *govkeeper.Keeper
	authz     authzkeeper.Keeper // for "localnet race"
	feeMarket feekeeper.Keeper
	vm        *vmkeeper.Keeper
	fairOrder *fairkeeper.Keeper
}

var permissions = map[string][]string{
	authtypes.FeeCollectorName:     nil,
	stakingtypes.BondedPoolName:    {authtypes.Burner, authtypes.Staking},
	stakingtypes.NotBondedPoolName: {authtypes.Burner, authtypes.Staking},
	govtypes.ModuleName:            {authtypes.Burner},
	vmtypes.ModuleName:             {authtypes.Minter, authtypes.Burner},
}

func (app *App) makeKeepers(chainID uint64) {
	keys := storetypes.NewKVStoreKeys(authtypes.StoreKey, "bank", "staking", "consensus", "gov", "authz", "feemarket", "evm", fairtypes.StoreKey)
	bankObjects, vmObjects := storetypes.NewObjectStoreKey(banktypes.ObjectStoreKey), storetypes.NewObjectStoreKey(vmtypes.ObjectKey)
	all := []storetypes.StoreKey{bankObjects, vmObjects}
	for _, key := range keys {
		all = append(all, key)
	}
	app.MountStores(all...)
	storeOf := func(name string) store.KVStoreService { return runtime.NewKVStoreService(keys[name]) }

	cdc, governance := app.Encoding.Codec, authtypes.NewModuleAddress(govtypes.ModuleName)
	authority, blocked := governance.String(), map[string]bool{}
	for name := range permissions {
		blocked[authtypes.NewModuleAddress(name).String()] = name != govtypes.ModuleName
	}
	app.accounts = authkeeper.NewAccountKeeper(cdc, storeOf(authtypes.StoreKey), authtypes.ProtoBaseAccount,
		permissions, address.NewEvmCodec("cosmos"), "cosmos", authority, authkeeper.WithUnorderedTransactions(true))
	app.bank = bankkeeper.NewBaseKeeper(cdc, storeOf("bank"), app.accounts, blocked, authority, app.Logger()).WithObjStoreKey(bankObjects)
	app.staking = stakingkeeper.NewKeeper(cdc, storeOf("staking"), app.accounts, app.bank, authority,
		address.NewEvmCodec("cosmosvaloper"), address.NewEvmCodec("cosmosvalcons"))
	app.consensus = consensuskeeper.NewKeeper(cdc, storeOf("consensus"), authority, runtime.EventService{})
	app.SetParamStore(app.consensus.ParamsStore)
	app.gov = govkeeper.NewKeeper(cdc, storeOf("gov"), app.accounts, app.bank, nil, app.MsgServiceRouter(), govtypes.DefaultConfig(), authority,
		govkeeper.NewDefaultCalculateVoteResultsAndVotingPower(app.staking))
	app.authz = authzkeeper.NewKeeper(storeOf("authz"), cdc, app.MsgServiceRouter(), app.accounts).SetBankKeeper(app.bank)
	app.feeMarket = feekeeper.NewKeeper(cdc, governance, keys["feemarket"])
	app.vm = vmkeeper.NewKeeper(cdc, keys["evm"], vmObjects, all, governance, app.accounts, app.bank, app.staking, app.feeMarket, &app.consensus, nil, chainID, "")
	app.vm.EnableVirtualFeeCollection()
	app.fairOrder = fairkeeper.NewKeeper(cdc, storeOf(fairtypes.StoreKey), app.accounts, app.staking, authority)
}

func (app *App) makeModules() {
	cdc := app.Encoding.Codec
	bankModule, feeModule := bank.NewAppModule(cdc, app.bank, app.accounts, nil), feemarket.NewAppModule(app.feeMarket)
	app.modules = module.NewManager(
		auth.NewAppModule(cdc, app.accounts, nil, nil),
		bankModule,
		staking.NewAppModule(cdc, app.staking, app.accounts, app.bank, nil),
		consensus.NewAppModule(cdc, app.consensus),
		gov.NewAppModule(cdc, app.gov, app.accounts, app.bank, nil),
		authz.NewAppModule(cdc, app.authz, app.accounts, app.bank, app.Encoding.InterfaceRegistry),
		genutil.NewAppModule(app.accounts, app.staking, app, app.Encoding.TxConfig),
		feeModule,
		vm.NewAppModule(app.vm, app.accounts, app.bank, app.accounts.AddressCodec()),
		fairorder.NewAppModule(app.fairOrder),
	)
	app.Basics = rootcmd.Basics(app.modules)
	app.Basics["bank"], app.Basics["feemarket"] = describedCoin{bankModule.AppModuleBasic}, lowBaseFee{feeModule.AppModuleBasic}
}
