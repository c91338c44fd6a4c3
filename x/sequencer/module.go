// Package sequencer is the module that lends the chain's order to other ledgers.
// It puts opaque messages in namespaces, and keeps a count and a running hash
// of each, by which package client/stream proves the messages.
package sequencer

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/grpc-ecosystem/grpc-gateway/runtime"
	"github.com/spf13/cobra"
	"google.golang.org/grpc"

	autocliv1 "cosmossdk.io/api/cosmos/autocli/v1"
	"cosmossdk.io/core/appmodule"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/module"

	"github.com/fairorder/fairchain/x/sequencer/client/cli"
	"github.com/fairorder/fairchain/x/sequencer/keeper"
	"github.com/fairorder/fairchain/x/sequencer/types"
)

var _ interface {
	module.AppModuleBasic
	module.HasGenesis
	appmodule.HasServices
} = AppModule{}

// AppModule is the module.
type AppModule struct{ keeper keeper.Keeper }

// NewAppModule builds the module.
func NewAppModule(k keeper.Keeper) AppModule { return AppModule{keeper: k} }

// Name implements module.HasName.
func (AppModule) Name() string { return types.ModuleName }

// ConsensusVersion implements module.HasConsensusVersion.
func (AppModule) ConsensusVersion() uint64 { return 1 }

// IsAppModule implements appmodule.AppModule.
func (AppModule) IsAppModule() {}

// IsOnePerModuleType implements appmodule.AppModule.
func (AppModule) IsOnePerModuleType() {}

// RegisterServices implements appmodule.HasServices.
func (m AppModule) RegisterServices(registrar grpc.ServiceRegistrar) error {
	types.RegisterMsgServer(registrar, m.keeper)
	types.RegisterQueryServer(registrar, m.keeper)
	return nil
}

// RegisterInterfaces implements module.AppModuleBasic.
func (AppModule) RegisterInterfaces(r codectypes.InterfaceRegistry) { types.RegisterInterfaces(r) }

// RegisterLegacyAminoCodec implements module.AppModuleBasic.
func (AppModule) RegisterLegacyAminoCodec(cdc *codec.LegacyAmino) {
	types.RegisterLegacyAminoCodec(cdc)
}

// RegisterGRPCGatewayRoutes implements module.AppModuleBasic.
func (AppModule) RegisterGRPCGatewayRoutes(ctx client.Context, mux *runtime.ServeMux) {
	must(types.RegisterQueryHandlerClient(context.Background(), mux, types.NewQueryClient(ctx)))
}

// GetTxCmd returns `tx sequencer`.
func (AppModule) GetTxCmd() *cobra.Command { return cli.TxCommand() }

// AutoCLIOptions describes `query sequencer`.
func (AppModule) AutoCLIOptions() *autocliv1.ModuleOptions {
	return &autocliv1.ModuleOptions{Query: &autocliv1.ServiceCommandDescriptor{
		Service: "fairchain.sequencer.v1.Query",
		RpcCommandOptions: []*autocliv1.RpcCommandOptions{
			{
				RpcMethod: "Head", Use: "head NAMESPACE", Short: "Show a namespace's count and running hash",
				PositionalArgs: []*autocliv1.PositionalArgDescriptor{{ProtoField: "namespace"}},
			},
			{RpcMethod: "Heads", Short: "List the namespaces that have messages"},
		},
	}}
}

// DefaultGenesis implements module.HasGenesis.
func (AppModule) DefaultGenesis(cdc codec.JSONCodec) json.RawMessage {
	return cdc.MustMarshalJSON(&types.GenesisState{})
}

// ValidateGenesis implements module.HasGenesis. A genesis from before the module has no section.
func (AppModule) ValidateGenesis(cdc codec.JSONCodec, _ client.TxEncodingConfig, raw json.RawMessage) error {
	if len(raw) == 0 {
		return nil
	}
	var g types.GenesisState
	if err := cdc.UnmarshalJSON(raw, &g); err != nil {
		return types.ErrInvalidGenesis.Wrapf("%s: %v", types.ModuleName, err)
	}
	return g.Validate()
}

// InitGenesis implements module.HasGenesis.
func (m AppModule) InitGenesis(ctx sdk.Context, cdc codec.JSONCodec, raw json.RawMessage) {
	var g types.GenesisState
	must(cdc.UnmarshalJSON(raw, &g))
	must(m.keeper.InitGenesis(ctx, g))
}

// ExportGenesis implements module.HasGenesis.
func (m AppModule) ExportGenesis(ctx sdk.Context, cdc codec.JSONCodec) json.RawMessage {
	g, err := m.keeper.ExportGenesis(ctx)
	must(err)
	return cdc.MustMarshalJSON(g)
}

// must serves the SDK's start-up calls, which can only fail by panicking.
func must(err error) {
	if err != nil {
		panic(fmt.Errorf("%s: %w", types.ModuleName, err))
	}
}
