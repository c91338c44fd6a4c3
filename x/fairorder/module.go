// Package fairorder is the module that takes the choice of transaction order
// away from a block's proposer. It holds the parameters, the queue and the keys.
// An application registers it like any module, and then calls abci.Install.
package fairorder

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/grpc-ecosystem/grpc-gateway/runtime"
	"github.com/spf13/cobra"
	"google.golang.org/grpc"

	"cosmossdk.io/core/appmodule"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/private"
	"github.com/fairorder/fairchain/x/fairorder/client/cli"
	"github.com/fairorder/fairchain/x/fairorder/keeper"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

var (
	_ module.AppModuleBasic = AppModule{}
	_ module.HasGenesis     = AppModule{}
	_ appmodule.HasServices = AppModule{}
)

// AppModule is the module. Its zero value serves as the basic module of a client.
type AppModule struct{ keeper *keeper.Keeper }

// NewAppModule builds the module.
func NewAppModule(k *keeper.Keeper) AppModule { return AppModule{k} }

// IsOnePerModuleType implements appmodule.AppModule.
func (AppModule) IsOnePerModuleType() {}

// IsAppModule implements appmodule.AppModule.
func (AppModule) IsAppModule() {}

// Name implements module.HasName.
func (AppModule) Name() string { return types.ModuleName }

// ConsensusVersion implements module.HasConsensusVersion.
func (m AppModule) ConsensusVersion() uint64 {
	if m.keeper != nil && m.store().Version1 {
		return 1
	}
	return state.RulesVersion
}

func (m AppModule) store() *state.Store { return *private.Of(m.keeper) }

// RegisterLegacyAminoCodec implements module.AppModuleBasic.
func (AppModule) RegisterLegacyAminoCodec(cdc *codec.LegacyAmino) {
	types.RegisterLegacyAminoCodec(cdc)
}

// RegisterInterfaces implements module.AppModuleBasic.
func (AppModule) RegisterInterfaces(r codectypes.InterfaceRegistry) { types.RegisterInterfaces(r) }

// RegisterGRPCGatewayRoutes implements module.AppModuleBasic.
func (AppModule) RegisterGRPCGatewayRoutes(ctx client.Context, mux *runtime.ServeMux) {
	if err := types.RegisterQueryHandlerClient(context.Background(), mux, types.NewQueryClient(ctx)); err != nil {
		panic(err)
	}
	if err := types.RegisterExplainHandlerClient(context.Background(), mux, types.NewExplainClient(ctx)); err != nil {
		panic(err)
	}
	if err := types.RegisterMempoolHandlerClient(context.Background(), mux, types.NewMempoolClient(ctx)); err != nil {
		panic(err)
	}
}

// RegisterServices implements appmodule.HasServices.
func (m AppModule) RegisterServices(registrar grpc.ServiceRegistrar) error {
	types.RegisterMsgServer(registrar, keeper.NewMsgServer(m.keeper))
	types.RegisterQueryServer(registrar, keeper.NewQueryServer(m.keeper))
	if migrations, ok := registrar.(module.Configurator); ok {
		return migrations.RegisterMigration(types.ModuleName, 1, func(ctx sdk.Context) error { return m.store().MigrateFromV1(ctx) })
	}
	return nil
}

// GetTxCmd returns `tx fairorder`.
func (AppModule) GetTxCmd() *cobra.Command { return cli.TxCommand() }

// GetQueryCmd returns `query fairorder`.
func (AppModule) GetQueryCmd() *cobra.Command { return cli.QueryCommand() }

// DefaultGenesis implements module.HasGenesis.
func (AppModule) DefaultGenesis(cdc codec.JSONCodec) json.RawMessage {
	return cdc.MustMarshalJSON(types.DefaultGenesis())
}

// ValidateGenesis implements module.HasGenesis.
func (AppModule) ValidateGenesis(cdc codec.JSONCodec, _ client.TxEncodingConfig, raw json.RawMessage) error {
	var g types.GenesisState
	if err := cdc.UnmarshalJSON(raw, &g); err != nil {
		return types.ErrInvalidGenesis.Wrapf("%s: %v", types.ModuleName, err)
	}
	return keeper.ValidateGenesis(g)
}

// InitGenesis implements module.HasGenesis, which can only fail by panicking.
func (m AppModule) InitGenesis(ctx sdk.Context, cdc codec.JSONCodec, raw json.RawMessage) {
	if !m.store().Installed {
		// The parameters would promise an order that nothing enforces.
		panic("fairorder: the module is registered, but its handlers are not; call abci.Install before the store is loaded")
	}
	var g types.GenesisState
	cdc.MustUnmarshalJSON(raw, &g)
	if err := m.keeper.InitGenesis(ctx, g); err != nil {
		panic(fmt.Errorf("%s: %w", types.ModuleName, err))
	}
}

// ExportGenesis implements module.HasGenesis.
func (m AppModule) ExportGenesis(ctx sdk.Context, cdc codec.JSONCodec) json.RawMessage {
	g, err := m.keeper.ExportGenesis(ctx)
	if err != nil {
		panic(fmt.Errorf("%s: %w", types.ModuleName, err))
	}
	return cdc.MustMarshalJSON(g)
}
