package auction

import (
	dbm "github.com/cosmos/cosmos-db"

	"cosmossdk.io/collections"
	"cosmossdk.io/depinject"
	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/runtime"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/msgservice"

	"github.com/fairorder/fairchain/abci"
	base "github.com/fairorder/fairchain/examples/depinject"
)

// App is the depinject example, with the auction.
type App struct {
	*runtime.App

	Codec    codec.Codec
	TxConfig client.TxConfig
}

// New opens the chain that db holds.
func New(logger log.Logger, db dbm.DB, appOpts servertypes.AppOptions, options ...func(*baseapp.BaseApp)) (*App, error) {
	var builder *runtime.AppBuilder
	app, a := &App{}, auction{}
	err := depinject.Inject(depinject.Configs(base.Config, depinject.Supply(logger, appOpts)),
		&builder, &app.Codec, &app.TxConfig, &a.fair, &a.bank)
	if err != nil {
		return nil, err
	}
	app.App = builder.Build(db, options...)
	key := storetypes.NewKVStoreKey("auction")
	if err := app.RegisterStores(key); err != nil {
		return nil, err
	}
	schema := collections.NewSchemaBuilder(runtime.NewKVStoreService(key))
	a.count = collections.NewSequence(schema, collections.NewPrefix(1), "count")
	a.orders = collections.NewMap(schema, collections.NewPrefix(2), "orders", collections.Uint64Key, codec.CollValue[MsgOrder](app.Codec))

	app.Codec.InterfaceRegistry().RegisterImplementations((*sdk.Msg)(nil), &MsgOrder{})
	msgservice.RegisterMsgServiceDesc(app.Codec.InterfaceRegistry(), &_Msg_serviceDesc)
	RegisterMsgServer(app.MsgServiceRouter(), a)
	a.fair.OnBatchEnd(a.settle)

	app.SetPreBlocker(app.PreBlocker)
	if _, err := abci.Install(app.BaseApp, abci.Config{Keeper: a.fair, Options: appOpts}); err != nil {
		return nil, err
	}
	return app, app.Load(true)
}
