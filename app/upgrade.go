package app

import (
	"context"
	"fmt"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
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

// storesSinceV1 are those that release 1 did not mount. A new module's goes here.
// An empty store already changes the app hash, so with the first of them a node
// of upgradeInPlace must also run without it until its height, and then reopen.
var storesSinceV1 []string

// prepareUpgrades must run before the store is loaded.
func (app *App) prepareUpgrades() error {
	if app.inPlaceHeight == 0 {
		app.UpgradeKeeper.SetUpgradeHandler(UpgradeV2Name, app.migrate)
	}
	app.UpgradeKeeper.SetUpgradeHandler(UpgradeName, app.migrate)
	addedBy := map[string][]string{
		UpgradeName:   append([]string{fairtypes.StoreKey}, storesSinceV1...),
		UpgradeV2Name: storesSinceV1,
	}
	plan, err := app.UpgradeKeeper.ReadUpgradeInfoFromDisk()
	if err != nil {
		return fmt.Errorf("read data/upgrade-info.json: %w", err)
	}
	if added, ours := addedBy[plan.Name]; ours && !app.UpgradeKeeper.IsSkipHeight(plan.Height) {
		app.SetStoreLoader(upgradetypes.UpgradeStoreLoader(plan.Height, &storetypes.StoreUpgrades{Added: added}))
	}
	return nil
}

// migrate gives a new module its default genesis, and runs the others' migrations.
// The handlers of abci.Install then enable vote extensions, if they were off.
func (app *App) migrate(ctx context.Context, _ upgradetypes.Plan, from module.VersionMap) (module.VersionMap, error) {
	return app.modules.RunMigrations(ctx, app.configurator, from)
}
