package app

import (
	"cosmossdk.io/core/store"

	"github.com/cosmos/cosmos-sdk/codec/address"
	"github.com/cosmos/cosmos-sdk/runtime"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	authkeeper "github.com/cosmos/cosmos-sdk/x/auth/keeper"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	authzkeeper "github.com/cosmos/cosmos-sdk/x/authz/keeper"
	bankkeeper "github.com/cosmos/cosmos-sdk/x/bank/keeper"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	consensuskeeper "github.com/cosmos/cosmos-sdk/x/consensus/keeper"
	consensustypes "github.com/cosmos/cosmos-sdk/x/consensus/types"
	distrkeeper "github.com/cosmos/cosmos-sdk/x/distribution/keeper"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"
	evidencekeeper "github.com/cosmos/cosmos-sdk/x/evidence/keeper"
	evidencetypes "github.com/cosmos/cosmos-sdk/x/evidence/types"
	"github.com/cosmos/cosmos-sdk/x/feegrant"
	feegrantkeeper "github.com/cosmos/cosmos-sdk/x/feegrant/keeper"
	govkeeper "github.com/cosmos/cosmos-sdk/x/gov/keeper"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	govv1beta1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1beta1"
	mintkeeper "github.com/cosmos/cosmos-sdk/x/mint/keeper"
	minttypes "github.com/cosmos/cosmos-sdk/x/mint/types"
	slashingkeeper "github.com/cosmos/cosmos-sdk/x/slashing/keeper"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	stakingkeeper "github.com/cosmos/cosmos-sdk/x/staking/keeper"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	upgradekeeper "github.com/cosmos/cosmos-sdk/x/upgrade/keeper"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	transferkeeper "github.com/cosmos/ibc-go/v11/modules/apps/transfer/keeper"
	transfertypes "github.com/cosmos/ibc-go/v11/modules/apps/transfer/types"
	ibckeeper "github.com/cosmos/ibc-go/v11/modules/core/keeper"

	fairkeeper "github.com/fairorder/fairchain/x/fairorder/keeper"
	fairtypes "github.com/fairorder/fairchain/x/fairorder/types"
	sequencerkeeper "github.com/fairorder/fairchain/x/sequencer/keeper"
	swaptypes "github.com/fairorder/fairchain/x/swap/types"
)

// Keepers gives access to each module's state.
type Keepers struct {
	AccountKeeper      authkeeper.AccountKeeper
	AuthzKeeper        authzkeeper.Keeper
	BankKeeper         bankkeeper.BaseKeeper
	ConsensusKeeper    consensuskeeper.Keeper
	DistributionKeeper distrkeeper.Keeper
	EvidenceKeeper     *evidencekeeper.Keeper
	FairOrderKeeper    *fairkeeper.Keeper
	FeegrantKeeper     feegrantkeeper.Keeper
	GovKeeper          *govkeeper.Keeper
	IBCKeeper          *ibckeeper.Keeper // SDK 0.55+
	MintKeeper         mintkeeper.Keeper
	SequencerKeeper    sequencerkeeper.Keeper
	SlashingKeeper     slashingkeeper.Keeper
	StakingKeeper      *stakingkeeper.Keeper
	TransferKeeper     *transferkeeper.Keeper // SDK 0.55+
	UpgradeKeeper      *upgradekeeper.Keeper
}

// moduleAccounts gives each module account its permissions.
var moduleAccounts = map[string][]string{
	authtypes.FeeCollectorName:          nil,
	distrtypes.ModuleName:               nil,
	govtypes.ModuleName:                 {authtypes.Burner},
	minttypes.ModuleName:                {authtypes.Minter},
	stakingtypes.BondedPoolName:         {authtypes.Burner, authtypes.Staking},
	stakingtypes.NotBondedPoolName:      {authtypes.Burner, authtypes.Staking},
	stakingtypes.KeyRotationFeePoolName: {authtypes.Burner}, // SDK 0.55+
	swaptypes.ModuleName:                {authtypes.Minter, authtypes.Burner},
	transfertypes.ModuleName:            {authtypes.Minter, authtypes.Burner}, // SDK 0.55+
}

// blockedAddresses may not be sent coins, as their modules account for every
// coin that they hold. Governance may, so that proposals can spend from it.
func blockedAddresses() map[string]bool {
	blocked := map[string]bool{}
	for name := range moduleAccounts {
		if name != govtypes.ModuleName {
			blocked[authtypes.NewModuleAddress(name).String()] = true
		}
	}
	return blocked
}

// store adds a store to those that New mounts.
func (app *App) store(name string) store.KVStoreService {
	app.keys[name] = storetypes.NewKVStoreKey(name)
	return runtime.NewKVStoreService(app.keys[name])
}

func (app *App) makeKeepers(cfg Config) {
	authority := authtypes.NewModuleAddress(govtypes.ModuleName).String()
	app.makeAccountKeepers(authority)
	app.makeStakeKeepers(authority)
	app.makeGovernanceKeepers(authority, cfg)
	if !cfg.stock() {
		app.FairOrderKeeper = fairkeeper.NewKeeper(app.encoding.Codec, app.store(fairtypes.StoreKey),
			app.AccountKeeper, app.StakingKeeper, authority)
		app.FairOrderKeeper.SetBankKeeper(app.BankKeeper)
		app.FairOrderKeeper.SetSlashingKeeper(app.SlashingKeeper)
		app.makeKeepersSinceV1(authority)
	}
}

func (app *App) makeAccountKeepers(authority string) {
	cdc := app.encoding.Codec
	app.AccountKeeper = authkeeper.NewAccountKeeper(cdc, app.store(authtypes.StoreKey), authtypes.ProtoBaseAccount,
		moduleAccounts, address.NewBech32Codec(AddressPrefix), AddressPrefix, authority,
		authkeeper.WithUnorderedTransactions(true)) // carriers of sealed transactions are unordered
	app.BankKeeper = bankkeeper.NewBaseKeeper(cdc, app.store(banktypes.StoreKey), app.AccountKeeper,
		blockedAddresses(), authority, app.Logger())
	app.AuthzKeeper = authzkeeper.NewKeeper(app.store(authzkeeper.StoreKey), cdc, app.MsgServiceRouter(),
		app.AccountKeeper).SetBankKeeper(app.BankKeeper)
	app.FeegrantKeeper = feegrantkeeper.NewKeeper(cdc, app.store(feegrant.StoreKey),
		app.AccountKeeper).SetBankKeeper(app.BankKeeper)
}

func (app *App) makeStakeKeepers(authority string) {
	cdc := app.encoding.Codec
	app.StakingKeeper = stakingkeeper.NewKeeper(cdc, app.store(stakingtypes.StoreKey), app.AccountKeeper, app.BankKeeper,
		authority, address.NewBech32Codec(validatorPrefix), address.NewBech32Codec(consensusPrefix))
	app.MintKeeper = mintkeeper.NewKeeper(cdc, app.store(minttypes.StoreKey), app.StakingKeeper, app.AccountKeeper,
		app.BankKeeper, authtypes.FeeCollectorName, authority)
	app.DistributionKeeper = distrkeeper.NewKeeper(cdc, app.store(distrtypes.StoreKey), app.AccountKeeper,
		app.BankKeeper, app.StakingKeeper, authtypes.FeeCollectorName, authority)
	app.SlashingKeeper = slashingkeeper.NewKeeper(cdc, app.encoding.Amino, app.store(slashingtypes.StoreKey),
		app.StakingKeeper, authority)
	app.EvidenceKeeper = evidencekeeper.NewKeeper(cdc, app.store(evidencetypes.StoreKey), app.StakingKeeper,
		app.SlashingKeeper, app.AccountKeeper.AddressCodec(), runtime.ProvideCometInfoService())
	app.StakingKeeper.SetHooks(stakingtypes.NewMultiStakingHooks(app.DistributionKeeper.Hooks(), app.SlashingKeeper.Hooks()))
}

func (app *App) makeGovernanceKeepers(authority string, cfg Config) {
	cdc := app.encoding.Codec
	app.ConsensusKeeper = consensuskeeper.NewKeeper(cdc, app.store(consensustypes.StoreKey), authority, runtime.EventService{})
	app.SetParamStore(app.ConsensusKeeper.ParamsStore)
	app.UpgradeKeeper = upgradekeeper.NewKeeper(cfg.skippedUpgrades(), app.store(upgradetypes.StoreKey), cdc,
		cfg.Home, app.BaseApp, authority)
	app.GovKeeper = govkeeper.NewKeeper(cdc, app.store(govtypes.StoreKey), app.AccountKeeper, app.BankKeeper,
		app.DistributionKeeper, app.MsgServiceRouter(), govtypes.DefaultConfig(), authority,
		govkeeper.NewDefaultCalculateVoteResultsAndVotingPower(app.StakingKeeper))
	// Wallets still send text proposals in the old form.
	app.GovKeeper.SetLegacyRouter(govv1beta1.NewRouter().AddRoute(govtypes.RouterKey, govv1beta1.ProposalHandler))
}
