package app

import (
	"slices"

	autocliv1 "cosmossdk.io/api/cosmos/autocli/v1"

	"github.com/cosmos/cosmos-sdk/types/module"
	"github.com/cosmos/cosmos-sdk/x/auth"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/cosmos/cosmos-sdk/x/auth/vesting"
	authzmodule "github.com/cosmos/cosmos-sdk/x/authz/module"
	"github.com/cosmos/cosmos-sdk/x/bank"
	"github.com/cosmos/cosmos-sdk/x/consensus"
	"github.com/cosmos/cosmos-sdk/x/distribution"
	"github.com/cosmos/cosmos-sdk/x/evidence"
	feegrantmodule "github.com/cosmos/cosmos-sdk/x/feegrant/module"
	"github.com/cosmos/cosmos-sdk/x/genutil"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	"github.com/cosmos/cosmos-sdk/x/gov"
	"github.com/cosmos/cosmos-sdk/x/mint"
	minttypes "github.com/cosmos/cosmos-sdk/x/mint/types"
	"github.com/cosmos/cosmos-sdk/x/slashing"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
	"github.com/cosmos/cosmos-sdk/x/staking"
	"github.com/cosmos/cosmos-sdk/x/upgrade"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/fairorder/fairchain/x/fairorder"
	"github.com/fairorder/fairchain/x/swap"
	swaptypes "github.com/fairorder/fairchain/x/swap/types"
)

// moduleList gives the one order of genesis, BeginBlock and EndBlock. Each
// phase skips the modules that have no part in it. What the order must keep:
//
//   - auth and bank come first, as the rest hold coins;
//   - mint precedes distribution, which pays out what was minted;
//   - distribution precedes slashing, so that no reward is slashed;
//   - gov precedes staking, so that a proposal's effect on stake counts at once;
//   - genutil follows the modules that a genesis transaction touches.
func (app *App) moduleList() []module.AppModule { //nolint:staticcheck // NewManager takes nothing newer
	cdc, registry := app.encoding.Codec, app.encoding.Registry
	accounts, coins, stake := app.AccountKeeper, app.BankKeeper, app.StakingKeeper
	return []module.AppModule{ //nolint:staticcheck // as above
		auth.NewAppModule(cdc, accounts, nil),
		bank.NewAppModule(cdc, coins, accounts),
		mint.NewAppModule(cdc, app.MintKeeper, accounts, nil),
		distribution.NewAppModule(cdc, app.DistributionKeeper, accounts, coins, stake),
		gov.NewAppModule(cdc, app.GovKeeper, accounts, coins),
		staking.NewAppModule(cdc, stake, accounts, coins),
		slashing.NewAppModule(cdc, app.SlashingKeeper, accounts, coins, stake, registry),
		evidence.NewAppModule(*app.EvidenceKeeper),
		authzmodule.NewAppModule(cdc, app.AuthzKeeper, accounts, coins, registry),
		feegrantmodule.NewAppModule(cdc, accounts, coins, app.FeegrantKeeper, registry),
		vesting.NewAppModule(accounts, coins),
		upgrade.NewAppModule(app.UpgradeKeeper, accounts.AddressCodec()),
		consensus.NewAppModule(cdc, app.ConsensusKeeper),
		genutil.NewAppModule(accounts, stake, app, app.encoding.TxConfig),
	}
}

// running returns the modules that the state holds.
func (app *App) running() *module.Manager {
	if app.beforeV2 {
		return app.v1Modules
	}
	return app.modules
}

func (app *App) makeModules(cfg Config) {
	standard := app.moduleList()
	var added, last []module.AppModule //nolint:staticcheck // NewManager takes nothing newer
	added = append(added, swap.NewAppModule(app.encoding.Codec, app.store(swaptypes.ModuleName), app.AccountKeeper.AddressCodec(), app.BankKeeper))
	if !cfg.stock() {
		added = append(added, app.modulesSinceV1()...)
		// Last, as its genesis is checked against the number of validators.
		last = append(last, fairorder.NewAppModule(app.FairOrderKeeper))
	}
	app.v1Modules = module.NewManager(slices.Concat(standard, last)...)
	app.modules = module.NewManager(slices.Concat(standard, added, last)...)
	app.modules.SetOrderPreBlockers(upgradetypes.ModuleName, authtypes.ModuleName)

	enc := &app.encoding
	enc.Basics = module.NewBasicManagerFromManager(app.modules, map[string]module.AppModuleBasic{
		genutiltypes.ModuleName:  genutil.NewAppModuleBasic(genutiltypes.DefaultMessageValidator),
		minttypes.ModuleName:     mintBasic{},
		slashingtypes.ModuleName: slashingBasic{},
	})
	for _, m := range added {
		if b, ok := enc.Basics[m.Name()].(basic); ok {
			enc.Basics[m.Name()] = optionalGenesis{b}
		}
	}
	enc.Basics.RegisterInterfaces(enc.Registry)
	enc.Basics.RegisterLegacyAminoCodec(enc.Amino)
	for name, m := range app.modules.Modules {
		if m, ok := m.(interface {
			AutoCLIOptions() *autocliv1.ModuleOptions
		}); ok {
			enc.Commands[name] = m.AutoCLIOptions()
		}
	}
}
