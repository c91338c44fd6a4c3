package app

import (
	"context"
	"fmt"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	fairtypes "github.com/fairorder/fairchain/x/fairorder/types"
)

// The governance plans that this binary applies.
const (
	// UpgradeName brings fair ordering to a chain that began without the module.
	UpgradeName = "add-fairorder"
	// UpgradeV2Name brings a chain from version 1 of the rules to version 2.
	UpgradeV2Name = "fairorder-v2"
)

// prepareUpgrades must run before the store is loaded. Either plan also brings
// storesSinceV1, which load sees to.
func (app *App) prepareUpgrades() error {
	if app.inPlaceHeight == 0 {
		app.UpgradeKeeper.SetUpgradeHandler(UpgradeV2Name, app.migrate)
	}
	app.UpgradeKeeper.SetUpgradeHandler(UpgradeName, app.migrate)
	plan, err := app.UpgradeKeeper.ReadUpgradeInfoFromDisk()
	if err != nil {
		return fmt.Errorf("read data/upgrade-info.json: %w", err)
	}
	if plan.Name == UpgradeName && !app.UpgradeKeeper.IsSkipHeight(plan.Height) {
		added := &storetypes.StoreUpgrades{Added: []string{fairtypes.StoreKey}}
		app.SetStoreLoader(upgradetypes.UpgradeStoreLoader(plan.Height, added))
	}
	return nil
}

// migrate gives a new module its default genesis, and runs the others' migrations.
// The handlers of abci.Install then enable vote extensions, if they were off.
func (app *App) migrate(ctx context.Context, _ upgradetypes.Plan, from module.VersionMap) (module.VersionMap, error) {
	app.beforeV2 = false
	app.claimModuleAccounts(sdk.UnwrapSDKContext(ctx))
	return app.modules.RunMigrations(ctx, app.configurator, from)
}
