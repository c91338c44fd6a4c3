package examples_test

import (
	"encoding/json"
	"testing"
	"time"

	cmtcfg "github.com/cometbft/cometbft/config"
	cmtlog "github.com/cometbft/cometbft/libs/log"
	"github.com/cometbft/cometbft/node"
	"github.com/cometbft/cometbft/p2p"
	"github.com/cometbft/cometbft/privval"
	"github.com/cometbft/cometbft/proxy"
	"github.com/cometbft/cometbft/rpc/client/local"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	"github.com/cosmos/cosmos-sdk/testutil/sims"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
)

const chainID = "example-1"

type application interface {
	servertypes.ABCI
	RegisterTxService(client.Context)
}

// chain is what the tests need of an example.
type chain struct {
	app      application
	codec    codec.Codec
	txConfig client.TxConfig
	genesis  map[string]json.RawMessage
}

// start runs the chain on one validator, with one funded account. The genesis
// is a stock one, in which vote extensions are off.
func (c chain) start(t *testing.T, funded sdk.AccAddress) *local.Local {
	t.Helper()
	cfg := cmtcfg.DefaultConfig().SetRoot(t.TempDir())
	cmtcfg.EnsureRoot(cfg.RootDir)
	cfg.DBBackend, cfg.RPC.ListenAddress, cfg.P2P.ListenAddress = "memdb", "", "tcp://127.0.0.1:0"
	cfg.P2P.PexReactor, cfg.Consensus.TimeoutCommit = false, 50*time.Millisecond
	validator := privval.LoadOrGenFilePV(cfg.PrivValidatorKeyFile(), cfg.PrivValidatorStateFile())
	nodeKey, err := p2p.LoadOrGenNodeKey(cfg.NodeKeyFile())
	require.NoError(t, err)

	state, err := sims.GenesisStateWithValSet(c.codec, c.genesis,
		cmttypes.NewValidatorSet([]*cmttypes.Validator{cmttypes.NewValidator(validator.Key.PubKey, 1)}),
		[]authtypes.GenesisAccount{authtypes.NewBaseAccountWithAddress(funded)},
		banktypes.Balance{Address: funded.String(), Coins: sdk.NewCoins(sdk.NewInt64Coin(sdk.DefaultBondDenom, 1000), sdk.NewInt64Coin("lot", 1000))})
	require.NoError(t, err)
	genesis := &cmttypes.GenesisDoc{ChainID: chainID}
	genesis.AppState, err = json.Marshal(state)
	require.NoError(t, err)

	n, err := node.NewNode(cfg, validator, nodeKey, proxy.NewLocalClientCreator(server.NewCometABCIWrapper(c.app)),
		func() (*cmttypes.GenesisDoc, error) { return genesis, genesis.ValidateAndComplete() },
		cmtcfg.DefaultDBProvider, node.DefaultMetricsProvider(cfg.Instrumentation), cmtlog.NewNopLogger())
	require.NoError(t, err)
	rpc := local.New(n)
	c.app.RegisterTxService(client.Context{}.WithClient(rpc).WithTxConfig(c.txConfig))
	require.NoError(t, n.Start())
	t.Cleanup(func() {
		require.NoError(t, n.Stop())
		n.Wait()
	})
	eventually(t, func() bool { return n.BlockStore().Height() > 1 })
	return rpc
}

func eventually(t *testing.T, condition func() bool) {
	t.Helper()
	require.Eventually(t, condition, time.Minute, 20*time.Millisecond)
}
