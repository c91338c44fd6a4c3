package app

import (
	"encoding/json"
	"os"

	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/mint"
	minttypes "github.com/cosmos/cosmos-sdk/x/mint/types"
	"github.com/cosmos/cosmos-sdk/x/slashing"
	slashingtypes "github.com/cosmos/cosmos-sdk/x/slashing/types"
)

const (
	// Name is the name of the chain's software.
	Name = "fairchain"
	// AddressPrefix begins every account address.
	AddressPrefix = "fair"
	// Denom is the coin of stake, fees and deposits.
	Denom = "ufair"

	validatorPrefix = AddressPrefix + sdk.PrefixValidator + sdk.PrefixOperator
	consensusPrefix = AddressPrefix + sdk.PrefixValidator + sdk.PrefixConsensus

	// maxBlockGas fits 5,000 transactions at the clients' default limit of
	// 200,000. CometBFT's default is no limit, which lets one block run for ever.
	maxBlockGas = 1_000_000_000
	// maxBlockBytes crosses one link, at CometBFT's default rate of 5 MB a
	// second, within the three seconds that a proposal has. Its default does not.
	maxBlockBytes = 8 << 20
)

// The SDK keeps these in globals, and caches every address that it has
// printed, so they must be set before any other code runs.
func init() {
	// Without a scope the SDK files them under the host's name and the binary's
	// path. A node whose host is renamed, or whose binary is moved, would go on with
	// the default prefixes, and fall out of consensus.
	if os.Getenv(sdk.EnvConfigScope) == "" { // SDK 0.54+
		_ = os.Setenv(sdk.EnvConfigScope, Name) // fails only for a malformed name
	}
	cfg := sdk.GetConfig()
	cfg.SetBech32PrefixForAccount(AddressPrefix, AddressPrefix+sdk.PrefixPublic)
	cfg.SetBech32PrefixForValidator(validatorPrefix, validatorPrefix+sdk.PrefixPublic)
	cfg.SetBech32PrefixForConsensusNode(consensusPrefix, consensusPrefix+sdk.PrefixPublic)
	sdk.DefaultBondDenom = Denom
}

// DefaultGenesis returns the app_state of a new chain, with no accounts and no
// validators.
func DefaultGenesis() map[string]json.RawMessage {
	enc := NewEncoding()
	return enc.Basics.DefaultGenesis(enc.Codec)
}

// DefaultConsensusParams returns the consensus parameters of a new chain:
// CometBFT's, with tighter blocks and vote extensions on from the start.
func DefaultConsensusParams() *cmttypes.ConsensusParams {
	params := cmttypes.DefaultConsensusParams()
	params.Block = cmttypes.BlockParams{MaxBytes: maxBlockBytes, MaxGas: maxBlockGas}
	params.ABCI.VoteExtensionsEnableHeight = 1
	return params
}

// The SDK's defaults count on five seconds a block, and ours take little over
// one. Left alone they would mint four times the stated inflation, and jail a
// validator for a minute's restart.
type (
	mintBasic     struct{ mint.AppModuleBasic }
	slashingBasic struct{ slashing.AppModuleBasic }
)

func (mintBasic) DefaultGenesis(cdc codec.JSONCodec) json.RawMessage {
	genesis := minttypes.DefaultGenesisState()
	genesis.Params.BlocksPerYear *= 4
	return cdc.MustMarshalJSON(genesis)
}

func (slashingBasic) DefaultGenesis(cdc codec.JSONCodec) json.RawMessage {
	genesis := slashingtypes.DefaultGenesisState()
	genesis.Params.SignedBlocksWindow = 10_000
	return cdc.MustMarshalJSON(genesis)
}
