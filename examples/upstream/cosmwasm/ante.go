package main

import (
	wasmkeeper "github.com/CosmWasm/wasmd/x/wasm/keeper"
	wasmtypes "github.com/CosmWasm/wasmd/x/wasm/types"

	"cosmossdk.io/core/store"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/auth/ante"
)

// anteHandler is the SDK's usual chain and x/wasm's decorators. Fair ordering asks for no change here.
func (a *app) anteHandler(wasmStore store.KVStoreService, costs wasmtypes.GasRegister, simulationGas *uint64) sdk.AnteHandler {
	return sdk.ChainAnteDecorators(
		ante.NewSetUpContextDecorator(),
		wasmkeeper.NewLimitSimulationGasDecorator(simulationGas),

		ante.NewExtensionOptionsDecorator(nil),
		ante.NewValidateBasicDecorator(),
		ante.NewTxTimeoutHeightDecorator(),
		ante.NewValidateMemoDecorator(a.accounts),
		ante.NewConsumeGasForTxSizeDecorator(a.accounts),
		ante.NewDeductFeeDecorator(a.accounts, a.bank, nil, nil),
		ante.NewSetPubKeyDecorator(a.accounts),
		ante.NewValidateSigCountDecorator(a.accounts),
		ante.NewSigGasConsumeDecorator(a.accounts, ante.DefaultSigVerificationGasConsumer),
		ante.NewSigVerificationDecorator(a.accounts, a.txConfig.SignModeHandler()),
		ante.NewIncrementSequenceDecorator(a.accounts),

		wasmkeeper.NewCountTXDecorator(wasmStore),
		wasmkeeper.NewGasRegisterDecorator(costs),
		wasmkeeper.NewTxContractsDecorator(),
	)
}
