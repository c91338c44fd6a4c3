package app

import (
	"encoding/json"

	cmttypes "github.com/cometbft/cometbft/types"

	sdk "github.com/cosmos/cosmos-sdk/types"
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
)

// The SDK keeps these in globals, and caches every address that it has
// printed, so they must be set before any other code runs.
func init() {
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
// CometBFT's, with a gas limit and with vote extensions on from the start.
func DefaultConsensusParams() *cmttypes.ConsensusParams {
	params := cmttypes.DefaultConsensusParams()
	params.Block.MaxGas = maxBlockGas
	params.ABCI.VoteExtensionsEnableHeight = 1
	return params
}
