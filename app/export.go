package app

import (
	"encoding/json"
	"errors"
	"fmt"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/version"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"
	"github.com/cosmos/cosmos-sdk/x/staking"
)

// ExportOptions are the choices of Export. The zero value exports everything,
// for a chain that goes on at the next height.
type ExportOptions struct {
	// ForZeroHeight makes a genesis for a chain that starts again at height 1.
	ForZeroHeight bool
	// KeepValidators, if not empty, jails every validator whose operator address
	// it lacks. It needs ForZeroHeight.
	KeepValidators []string
	// Modules, if not empty, names the only modules to export.
	Modules []string
}

// Export returns the committed state as a genesis, without a genesis time. It
// changes nothing in the database.
//
// Unlike the SDK's export it keeps all consensus parameters. The SDK drops the
// vote-extension height, which would turn fair ordering off in silence.
func (app *App) Export(opts ExportOptions) (*genutiltypes.AppGenesis, error) {
	height := app.LastBlockHeight()
	if height == 0 {
		return nil, errors.New("the node has no block yet, so its genesis file is still the whole state")
	}
	header := cmtproto.Header{ChainID: app.ChainID(), Height: height}
	ctx := sdk.NewContext(app.CommitMultiStore().CacheMultiStore(), header, false, app.Logger())
	stored := app.GetConsensusParams(ctx)
	if stored.Version == nil {
		stored.Version = &cmtproto.VersionParams{} // ConsensusParamsFromProto needs it
	}
	params := cmttypes.ConsensusParamsFromProto(stored)
	ctx = ctx.WithConsensusParams(stored)

	switch {
	case opts.ForZeroHeight:
		if err := app.rewind(ctx, opts.KeepValidators); err != nil {
			return nil, fmt.Errorf("prepare for height zero: %w", err)
		}
		ctx = ctx.WithBlockHeight(0)
		if at := &params.ABCI.VoteExtensionsEnableHeight; *at != 0 {
			*at = max(1, *at-height)
		}
	case len(opts.KeepValidators) > 0:
		return nil, errors.New("validators can be jailed only in an export for height zero")
	}
	return app.genesisAt(ctx, &params, opts.Modules)
}

func (app *App) genesisAt(ctx sdk.Context, params *cmttypes.ConsensusParams, modules []string) (*genutiltypes.AppGenesis, error) {
	if err := app.omitVoucherMetadata(ctx); err != nil { // SDK 0.55+
		return nil, err
	}
	state, err := app.running().ExportGenesisForModules(ctx, app.encoding.Codec, modules)
	if err != nil {
		return nil, err
	}
	stateJSON, err := json.Marshal(state)
	if err != nil {
		return nil, err
	}
	validators, err := staking.WriteValidators(ctx, app.StakingKeeper)
	if err != nil {
		return nil, err
	}
	return &genutiltypes.AppGenesis{
		AppName:       version.AppName,
		AppVersion:    version.Version,
		ChainID:       ctx.ChainID(),
		InitialHeight: ctx.BlockHeight() + 1,
		AppState:      stateJSON,
		Consensus:     &genutiltypes.ConsensusGenesis{Validators: validators, Params: params},
	}, nil
}
