package home

import (
	"errors"
	"fmt"
	"time"

	cmttypes "github.com/cometbft/cometbft/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/spf13/viper"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	sdkserver "github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	"github.com/cosmos/cosmos-sdk/types/module"

	"github.com/fairorder/fairchain/internal/sdkline"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Chain is cli.Chain, which describes the fields.
type Chain struct {
	Name      string
	Client    client.Context
	Modules   module.BasicManager
	NewApp    servertypes.AppCreator
	Consensus func() *cmttypes.ConsensusParams
	Start     sdkserver.StartCmdOptions
}

// Check names what a chain lacks for a localnet.
func (c Chain) Check() error {
	if c.Name == "" || c.NewApp == nil || c.Client.Codec == nil || c.Client.InterfaceRegistry == nil || c.Client.TxConfig == nil {
		return errors.New("this binary's localnet.Chain needs Name, NewApp, and a Client with a codec, an interface registry and a TxConfig")
	}
	return c.Has("a localnet", "auth", "bank", "staking", "genutil", types.ModuleName)
}

// Has names the first module that the chain lacks for some use.
func (c Chain) Has(use string, modules ...string) error {
	for _, name := range modules {
		if c.Modules[name] == nil {
			return fmt.Errorf("%s needs x/%s: add it to the application, and to the Modules of localnet.Chain", use, name)
		}
	}
	return nil
}

func (c Chain) consensusParams() *cmttypes.ConsensusParams {
	if c.Consensus != nil {
		return c.Consensus()
	}
	params := cmttypes.DefaultConsensusParams()
	params.ABCI.VoteExtensionsEnableHeight = 1
	return params
}

// inMemory builds the application with the least options that the SDK takes.
func (c Chain) inMemory(dir, chainID string) servertypes.Application {
	opts := viper.New()
	opts.Set(flags.FlagHome, dir)
	opts.Set(flags.FlagChainID, chainID)
	opts.Set(sdkserver.FlagPruning, "default")
	opts.Set(sdkserver.FlagMempoolMaxTxs, -1)
	return sdkline.FromCreator(c.NewApp)(log.NewNopLogger(), dbm.NewMemDB(), opts)
}

// ExtrasOption is the key of a node's *Extras among its application's options.
const ExtrasOption = "localnet-extras"

// Extras are what only the reference chain can do for a localnet. It sets Taken.
type Extras struct {
	Clock         func() time.Time
	UpgradeHeight int64
	Taken         bool
}
