package depinject

import (
	runtimev1alpha1 "cosmossdk.io/api/cosmos/app/runtime/v1alpha1"
	appv1alpha1 "cosmossdk.io/api/cosmos/app/v1alpha1"
	authmodulev1 "cosmossdk.io/api/cosmos/auth/module/v1"
	authzmodulev1 "cosmossdk.io/api/cosmos/authz/module/v1"
	bankmodulev1 "cosmossdk.io/api/cosmos/bank/module/v1"
	consensusmodulev1 "cosmossdk.io/api/cosmos/consensus/module/v1"
	genutilmodulev1 "cosmossdk.io/api/cosmos/genutil/module/v1"
	stakingmodulev1 "cosmossdk.io/api/cosmos/staking/module/v1"
	txconfigv1 "cosmossdk.io/api/cosmos/tx/config/v1"
	"cosmossdk.io/depinject/appconfig"

	_ "github.com/cosmos/cosmos-sdk/x/auth" // each of these registers its module
	_ "github.com/cosmos/cosmos-sdk/x/auth/tx/config"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	_ "github.com/cosmos/cosmos-sdk/x/authz/module" // as above
	_ "github.com/cosmos/cosmos-sdk/x/bank"
	_ "github.com/cosmos/cosmos-sdk/x/consensus"
	_ "github.com/cosmos/cosmos-sdk/x/genutil"
	_ "github.com/cosmos/cosmos-sdk/x/staking"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	_ "github.com/fairorder/fairchain/x/fairorder"               // +
	fairtypes "github.com/fairorder/fairchain/x/fairorder/types" // +
)

// Config lists the chain's modules, as Ignite's app_config.go does.
var Config = appconfig.Compose(&appv1alpha1.Config{Modules: []*appv1alpha1.ModuleConfig{
	{Name: "runtime", Config: appconfig.WrapAny(&runtimev1alpha1.Module{
		AppName:       "depinject",
		PreBlockers:   []string{"auth"},
		BeginBlockers: []string{"staking", "authz"},
		EndBlockers:   []string{"bank", "staking", "authz"},
		InitGenesis: []string{
			"auth", "bank", "staking", "genutil", "authz",
			fairtypes.ModuleName, // +
		},
		OverrideStoreKeys: []*runtimev1alpha1.StoreKeyConfig{{ModuleName: "auth", KvStoreKey: authtypes.StoreKey}},
	})},
	{Name: "auth", Config: appconfig.WrapAny(&authmodulev1.Module{
		Bech32Prefix: "cosmos",
		ModuleAccountPermissions: []*authmodulev1.ModuleAccountPermission{
			{Account: authtypes.FeeCollectorName},
			{Account: stakingtypes.BondedPoolName, Permissions: []string{authtypes.Burner, authtypes.Staking}},
			{Account: stakingtypes.NotBondedPoolName, Permissions: []string{authtypes.Burner, authtypes.Staking}},
			{Account: stakingtypes.KeyRotationFeePoolName, Permissions: []string{authtypes.Burner}}, // SDK 0.55+
		},
		EnableUnorderedTransactions: true, // +
	})},
	{Name: "authz", Config: appconfig.WrapAny(&authzmodulev1.Module{})},
	{Name: "bank", Config: appconfig.WrapAny(&bankmodulev1.Module{})},
	{Name: "staking", Config: appconfig.WrapAny(&stakingmodulev1.Module{})},
	{Name: "consensus", Config: appconfig.WrapAny(&consensusmodulev1.Module{})},
	{Name: "genutil", Config: appconfig.WrapAny(&genutilmodulev1.Module{})},
	{Name: "tx", Config: appconfig.WrapAny(&txconfigv1.Config{})},
	{Name: fairtypes.ModuleName, Config: appconfig.WrapAny(&fairtypes.Module{})}, // +
}})
