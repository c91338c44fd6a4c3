package app // SDK 0.55+

import (
	"errors"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/cosmos/ibc-go/v11/modules/apps/transfer"
	transferkeeper "github.com/cosmos/ibc-go/v11/modules/apps/transfer/keeper"
	transfertypes "github.com/cosmos/ibc-go/v11/modules/apps/transfer/types"
	transferv2 "github.com/cosmos/ibc-go/v11/modules/apps/transfer/v2"
	porttypes "github.com/cosmos/ibc-go/v11/modules/core/05-port/types"
	ibcante "github.com/cosmos/ibc-go/v11/modules/core/ante"
	ibcapi "github.com/cosmos/ibc-go/v11/modules/core/api"
	ibcexported "github.com/cosmos/ibc-go/v11/modules/core/exported"
	ibckeeper "github.com/cosmos/ibc-go/v11/modules/core/keeper"
	ibctm "github.com/cosmos/ibc-go/v11/modules/light-clients/07-tendermint"
)

func (app *App) makeIBCKeepers(authority string) {
	cdc := app.encoding.Codec
	core := ibckeeper.NewKeeper(cdc, app.store(ibcexported.StoreKey), app.UpgradeKeeper, authority)
	transfers := transferkeeper.NewKeeper(cdc, app.AccountKeeper.AddressCodec(), app.store(transfertypes.StoreKey),
		core.ChannelKeeper, app.MsgServiceRouter(), app.AccountKeeper, app.BankKeeper, authority)
	core.SetRouter(porttypes.NewRouter().AddRoute(transfertypes.PortID, transfer.NewIBCModule(transfers)))
	core.SetRouterV2(ibcapi.NewRouter().AddRoute(transfertypes.PortID, transferv2.NewIBCModule(transfers)))
	app.tendermintClient = ibctm.NewLightClientModule(cdc, core.ClientKeeper.GetStoreProvider())
	core.ClientKeeper.AddRoute(ibctm.ModuleName, &app.tendermintClient)
	app.IBCKeeper, app.TransferKeeper = core, transfers
}

// refuseRedundantRelays keeps out of the mempool, at no cost to its sender, a
// transaction whose packets another has all relayed. It does nothing in a block.
func (app *App) refuseRedundantRelays(first sdk.AnteHandler) sdk.AnteHandler {
	last := sdk.ChainAnteDecorators(ibcante.NewRedundantRelayDecorator(app.IBCKeeper))
	return func(ctx sdk.Context, tx sdk.Tx, simulate bool) (sdk.Context, error) {
		ctx, err := first(ctx, tx, simulate)
		if err != nil {
			return ctx, err
		}
		return last(ctx, tx, simulate)
	}
}

// omitVoucherMetadata takes out of an export what ibc-go writes for each voucher, and
// x/bank refuses in a genesis. The genesis of transfers writes it again.
func (app *App) omitVoucherMetadata(ctx sdk.Context) (err error) {
	if app.TransferKeeper == nil || app.beforeV2 {
		return nil
	}
	for _, denom := range app.TransferKeeper.GetAllDenoms(ctx) {
		err = errors.Join(err, app.BankKeeper.BaseViewKeeper.DenomMetadata.Remove(ctx, denom.IBCDenom()))
	}
	return err
}
