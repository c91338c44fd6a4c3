package evm

import (
	"encoding/json"

	"github.com/cosmos/evm/x/feemarket"
	feetypes "github.com/cosmos/evm/x/feemarket/types"

	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/bank"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
)

// describedCoin gives the staking coin the 18 decimals that x/vm looks up at genesis.
type describedCoin struct{ bank.AppModuleBasic }

func (describedCoin) DefaultGenesis(cdc codec.JSONCodec) json.RawMessage {
	genesis := banktypes.DefaultGenesisState()
	genesis.DenomMetadata = []banktypes.Metadata{{
		Name: "Coin", Symbol: "COIN", Base: sdk.DefaultBondDenom, Display: "coin",
		DenomUnits: []*banktypes.DenomUnit{{Denom: sdk.DefaultBondDenom}, {Denom: "coin", Exponent: 18}},
	}}
	return cdc.MustMarshalJSON(genesis)
}

// lowBaseFee starts at a price that a localnet's accounts can pay.
type lowBaseFee struct{ feemarket.AppModuleBasic }

func (lowBaseFee) DefaultGenesis(cdc codec.JSONCodec) json.RawMessage {
	genesis := feetypes.DefaultGenesisState()
	genesis.Params.BaseFee = math.LegacyNewDec(100)
	return cdc.MustMarshalJSON(genesis)
}
