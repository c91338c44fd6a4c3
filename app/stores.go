package app

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	abcitypes "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"

	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"
)

// load opens the state after a block, or the latest for 0. Even an empty store
// changes the app hash, so a state of release 1 opens without storesSinceV1, and
// gains them just before the block that upgrades it.
func (app *App) load(height int64) error {
	version := cmp.Or(height, app.LastBlockHeight())
	missing, err := app.missingStores(version)
	if err != nil {
		return fmt.Errorf("open height %d, which may be pruned or not yet reached: %w", version, err)
	}
	app.beforeV2 = slices.Contains(missing, storesSinceV1[0]) && (version > 0 || app.inPlaceHeight != 0)
	now := maps.Clone(app.keys)
	if app.beforeV2 {
		app.unmounted = map[string]*storetypes.KVStoreKey{}
		for _, name := range storesSinceV1 {
			app.unmounted[name] = now[name]
			delete(now, name)
		}
		if app.inPlaceHeight != 0 {
			app.CommitMultiStore().SetInterBlockCache(nil) // it cannot gain a store while queries read it
		}
	}
	app.MountKVStores(now)
	if height != 0 {
		if err := app.LoadVersion(height); err != nil {
			return fmt.Errorf("open height %d, which may be pruned or not yet reached: %w", height, err)
		}
		return nil
	}
	if err := app.LoadLatestVersion(); err != nil {
		return err
	}
	return app.addStoresFor(version + 1)
}

// missingStores names the app's stores that a committed version lacks.
func (app *App) missingStores(version int64) ([]string, error) {
	missing := maps.Clone(app.keys)
	if stores, ok := app.CommitMultiStore().(*rootmulti.Store); ok && version > 0 {
		commit, err := stores.GetCommitInfo(version)
		if err != nil {
			return nil, err
		}
		for _, info := range commit.StoreInfos {
			delete(missing, info.Name)
		}
	}
	return slices.Sorted(maps.Keys(missing)), nil
}

// addStoresFor mounts the stores that load left out, if the next block upgrades the chain.
func (app *App) addStoresFor(next int64) error {
	if app.unmounted == nil {
		return nil
	}
	stores := app.CommitMultiStore()
	plan, err := app.UpgradeKeeper.GetUpgradePlan(sdk.NewContext(stores.CacheMultiStore(), cmtproto.Header{}, false, app.Logger()))
	if err != nil && !errors.Is(err, upgradetypes.ErrNoUpgradePlanFound) {
		return err
	}
	voted := (plan.Name == UpgradeName || plan.Name == UpgradeV2Name) && plan.ShouldExecute(next) && !app.UpgradeKeeper.IsSkipHeight(next)
	if !voted && next != app.inPlaceHeight {
		return nil
	}
	missing, err := app.missingStores(app.LastBlockHeight())
	if err != nil {
		return err
	}
	app.MountKVStores(app.unmounted)
	app.unmounted = nil
	if err := stores.LoadLatestVersionAndUpgrade(&storetypes.StoreUpgrades{Added: missing}); err != nil {
		return fmt.Errorf("add the stores of the upgrade at height %d: %w", next, err)
	}
	return nil
}

// InitChain starts the chain from its genesis.
func (app *App) InitChain(req *abcitypes.RequestInitChain) (*abcitypes.ResponseInitChain, error) {
	if err := app.addStoresFor(max(1, req.InitialHeight)); err != nil {
		return nil, err
	}
	return app.BaseApp.InitChain(req)
}

// Commit saves the block's state.
func (app *App) Commit() (*abcitypes.ResponseCommit, error) {
	res, err := app.BaseApp.Commit()
	if err != nil {
		return nil, err
	}
	return res, app.addStoresFor(app.LastBlockHeight() + 1)
}
