package app

import (
	"context"
	"fmt"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	fairtypes "github.com/fairorder/fairchain/x/fairorder/types"
)

// UpgradeName names the governance plan that brings fair ordering to a chain
// that began without the module.
const UpgradeName = "add-fairorder"

// prepareUpgrade must run before the store is loaded. RunMigrations gives the
// new module its default genesis, and the handlers of abci.Install then enable
// vote extensions from the next block.
func (app *App) prepareUpgrade() error {
	app.UpgradeKeeper.SetUpgradeHandler(UpgradeName,
		func(ctx context.Context, _ upgradetypes.Plan, from module.VersionMap) (module.VersionMap, error) {
			return app.modules.RunMigrations(ctx, app.configurator, from)
		})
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
