// Package swap is a small market of constant-product pools, on which the cost of
// front-running can be counted in coins. It knows nothing of ordering, and runs
// on a stock chain as it does on a fair one.
package swap

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/grpc-ecosystem/grpc-gateway/runtime"
	"google.golang.org/grpc"

	"cosmossdk.io/core/address"
	"cosmossdk.io/core/appmodule"
	"cosmossdk.io/core/store"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/codec/legacy"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"
	"github.com/cosmos/cosmos-sdk/types/msgservice"
	bankkeeper "github.com/cosmos/cosmos-sdk/x/bank/keeper"

	"github.com/fairorder/fairchain/x/swap/internal/keeper"
	"github.com/fairorder/fairchain/x/swap/types"
)

var (
	_ module.HasGenesis     = appModule{}
	_ appmodule.HasServices = appModule{}
)

type appModule struct{ keeper *keeper.Keeper }

// NewAppModule builds the module. Its genesis must follow the bank's, and the
// account types.ModuleName must be able to mint and burn, and be blocked.
func NewAppModule(cdc codec.BinaryCodec, service store.KVStoreService, addresses address.Codec, bank bankkeeper.Keeper) module.AppModule { //nolint:staticcheck // NewManager takes nothing newer
	return appModule{keeper: keeper.New(cdc, service, addresses, bank)}
}

func (appModule) IsOnePerModuleType()      {}
func (appModule) IsAppModule()             {}
func (appModule) Name() string             { return types.ModuleName }
func (appModule) ConsensusVersion() uint64 { return 1 }

func (appModule) RegisterLegacyAminoCodec(cdc *codec.LegacyAmino) {
	legacy.RegisterAminoMsg(cdc, &types.MsgCreatePool{}, "swap/MsgCreatePool")
	legacy.RegisterAminoMsg(cdc, &types.MsgDeposit{}, "swap/MsgDeposit")
	legacy.RegisterAminoMsg(cdc, &types.MsgWithdraw{}, "swap/MsgWithdraw")
	legacy.RegisterAminoMsg(cdc, &types.MsgSwap{}, "swap/MsgSwap")
}

func (appModule) RegisterInterfaces(registry codectypes.InterfaceRegistry) {
	registry.RegisterImplementations((*sdk.Msg)(nil), &types.MsgCreatePool{}, &types.MsgDeposit{}, &types.MsgWithdraw{}, &types.MsgSwap{})
	msgservice.RegisterMsgServiceDesc(registry, &types.Msg_serviceDesc)
}

func (appModule) RegisterGRPCGatewayRoutes(ctx client.Context, mux *runtime.ServeMux) {
	must(types.RegisterQueryHandlerClient(context.Background(), mux, types.NewQueryClient(ctx)))
}

func (m appModule) RegisterServices(registrar grpc.ServiceRegistrar) error {
	types.RegisterMsgServer(registrar, m.keeper)
	types.RegisterQueryServer(registrar, m.keeper)
	return nil
}

func (appModule) DefaultGenesis(cdc codec.JSONCodec) json.RawMessage {
	return cdc.MustMarshalJSON(&types.GenesisState{})
}

// ValidateGenesis passes a genesis from before the module, which has no section for it.
func (appModule) ValidateGenesis(cdc codec.JSONCodec, _ client.TxEncodingConfig, raw json.RawMessage) error {
	if len(raw) == 0 {
		return nil
	}
	var g types.GenesisState
	if err := cdc.UnmarshalJSON(raw, &g); err != nil {
		return named(err)
	}
	return named(keeper.ValidateGenesis(g))
}

func (m appModule) InitGenesis(ctx sdk.Context, cdc codec.JSONCodec, raw json.RawMessage) {
	var g types.GenesisState
	must(cdc.UnmarshalJSON(raw, &g))
	must(m.keeper.InitGenesis(ctx, g))
}

func (m appModule) ExportGenesis(ctx sdk.Context, cdc codec.JSONCodec) json.RawMessage {
	g, err := m.keeper.ExportGenesis(ctx)
	must(err)
	return cdc.MustMarshalJSON(&g)
}

func named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", types.ModuleName, err)
}

// must is for the SDK's hooks, which can only fail by panicking.
func must(err error) {
	if err != nil {
		panic(named(err))
	}
}
