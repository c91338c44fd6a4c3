package app

import (
	"errors"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/fairorder/fairchain/internal/private"
)

// upgradeInPlace applies UpgradeV2Name at a height that every node was given, with
// no vote and no change of binary: a localnet has no old one to wait in. It runs
// before x/upgrade's PreBlock, which stops a node that has the handler of a plan
// that is not yet due. So the handler is set only here.
func (app *App) upgradeInPlace(ctx sdk.Context) error {
	if app.inPlaceHeight == 0 {
		return nil
	}
	ctx, k := ctx.WithGasMeter(storetypes.NewInfiniteGasMeter()), app.UpgradeKeeper
	voted, err := k.GetUpgradePlan(ctx)
	if err != nil && !errors.Is(err, upgradetypes.ErrNoUpgradePlanFound) {
		return err
	}
	height := ctx.BlockHeight()
	votedIsDue := voted.Name == UpgradeV2Name && voted.ShouldExecute(height)
	if height < app.inPlaceHeight && !votedIsDue {
		return nil
	}
	k.SetUpgradeHandler(UpgradeV2Name, app.migrate)
	if height != app.inPlaceHeight {
		return nil
	}
	if done, err := k.GetDoneHeight(ctx, UpgradeV2Name); err != nil || done != 0 {
		return err
	}
	if err := k.ApplyUpgrade(ctx, upgradetypes.Plan{Name: UpgradeV2Name, Height: height}); err != nil {
		return err
	}
	if voted.Name == "" || voted.Name == UpgradeV2Name {
		return nil
	}
	return k.ScheduleUpgrade(ctx, voted) // ApplyUpgrade has cleared it
}

// startAsVersion1 makes InitChain write what release 1 did, until undo is called,
// for a node that replays the blocks before such an upgrade.
func (app *App) startAsVersion1() (undo func()) {
	store := *private.Of(app.FairOrderKeeper)
	store.Version1 = true
	return func() { store.Version1 = false }
}
