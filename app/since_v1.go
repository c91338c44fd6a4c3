package app

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"

	"github.com/cosmos/ibc-go/v11/modules/apps/transfer"
	transfertypes "github.com/cosmos/ibc-go/v11/modules/apps/transfer/types"
	ibc "github.com/cosmos/ibc-go/v11/modules/core"
	ibcexported "github.com/cosmos/ibc-go/v11/modules/core/exported"
	ibctm "github.com/cosmos/ibc-go/v11/modules/light-clients/07-tendermint"

	"github.com/fairorder/fairchain/x/sequencer"
	sequencerkeeper "github.com/fairorder/fairchain/x/sequencer/keeper"
	sequencertypes "github.com/fairorder/fairchain/x/sequencer/types"
	swaptypes "github.com/fairorder/fairchain/x/swap/types"
)

// A module that release 1 lacked takes a line in each of the next three
// declarations, a field in Keepers, and a line in moduleAccounts if it holds coins.
// Both upgrades then add it, and a genesis may leave it out. It must be a
// module.HasGenesis, since RunMigrations starts no other kind.

var storesSinceV1 = []string{
	ibcexported.StoreKey,   // SDK 0.55+
	transfertypes.StoreKey, // SDK 0.55+
	sequencertypes.StoreKey,
	swaptypes.ModuleName, // makeModules adds it, to a stock chain too
}

func (app *App) makeKeepersSinceV1(authority string) {
	app.makeIBCKeepers(authority) // SDK 0.55+
	app.SequencerKeeper = sequencerkeeper.NewKeeper(app.encoding.Codec, app.store(sequencertypes.StoreKey))
}

func (app *App) modulesSinceV1() []module.AppModule { //nolint:staticcheck // NewManager takes nothing newer
	return []module.AppModule{ //nolint:staticcheck // as above
		ibc.NewAppModule(app.IBCKeeper),           // SDK 0.55+
		ibctm.NewAppModule(app.tendermintClient),  // SDK 0.55+
		transfer.NewAppModule(app.TransferKeeper), // SDK 0.55+
		sequencer.NewAppModule(app.SequencerKeeper),
	}
}

type basic interface {
	module.AppModuleBasic
	module.HasGenesisBasics
	GetTxCmd() *cobra.Command
	GetQueryCmd() *cobra.Command
}

// optionalGenesis is a module whose section a genesis may lack.
type optionalGenesis struct{ basic }

func (m optionalGenesis) ValidateGenesis(cdc codec.JSONCodec, txs client.TxEncodingConfig, section json.RawMessage) error {
	if section == nil {
		return nil
	}
	return m.basic.ValidateGenesis(cdc, txs, section)
}

// fillGenesis gives the default to each such module. The SDK would skip it, and
// leave it without parameters.
func (app *App) fillGenesis(genesis map[string]json.RawMessage) {
	for name, m := range app.encoding.Basics {
		if m, optional := m.(optionalGenesis); optional && genesis[name] == nil {
			genesis[name] = m.DefaultGenesis(app.encoding.Codec)
		}
	}
}

// claimModuleAccounts makes a module account of an ordinary one at a module's
// address. Anyone could make one, by sending a coin there before the module came,
// and the SDK would then panic whenever the module used it.
func (app *App) claimModuleAccounts(ctx sdk.Context) {
	for _, name := range slices.Sorted(maps.Keys(moduleAccounts)) {
		found := app.AccountKeeper.GetAccount(ctx, authtypes.NewModuleAddress(name))
		if _, claimed := found.(sdk.ModuleAccountI); found != nil && !claimed {
			base := authtypes.NewBaseAccount(found.GetAddress(), nil, found.GetAccountNumber(), 0)
			app.AccountKeeper.SetAccount(ctx, authtypes.NewModuleAccount(base, name, moduleAccounts[name]...))
		}
	}
}
