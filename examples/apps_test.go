package examples_test

import (
	"math/rand"
	"testing"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	"github.com/cometbft/cometbft/rpc/client/local"
	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/depinject"
	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	"github.com/cosmos/cosmos-sdk/runtime"
	"github.com/cosmos/cosmos-sdk/testutil/sims"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authkeeper "github.com/cosmos/cosmos-sdk/x/auth/keeper"
	bankkeeper "github.com/cosmos/cosmos-sdk/x/bank/keeper"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/abci"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// custom is an app as it stands after Build, for a test to give it what some real
// app has. Once it runs, it has one validator and one funded account.
type custom struct {
	*runtime.App
	chain    chain
	cfg      abci.Config
	node     *abci.Node
	accounts authkeeper.AccountKeeper
	bank     bankkeeper.Keeper

	t      *testing.T
	rpc    *local.Local
	key    *secp256k1.PrivKey
	sender sdk.AccAddress
}

func newCustom(t *testing.T, config depinject.Config) *custom {
	t.Helper()
	var builder *runtime.AppBuilder
	c := &custom{t: t, key: secp256k1.GenPrivKey(), cfg: abci.Config{Options: sims.NewAppOptionsWithFlagHome(t.TempDir())}}
	require.NoError(t, depinject.Inject(depinject.Configs(config, depinject.Supply(log.NewNopLogger())),
		&builder, &c.cfg.Keeper, &c.chain.codec, &c.chain.txConfig, &c.accounts, &c.bank))
	c.App, c.sender = builder.Build(dbm.NewMemDB()), sdk.AccAddress(c.key.PubKey().Address())
	baseapp.SetChainID(chainID)(c.BaseApp)
	c.SetPreBlocker(c.PreBlocker)
	c.chain.app, c.chain.genesis = c, c.DefaultGenesis()
	return c
}

func (c *custom) RegisterTxService(ctx client.Context) { c.node.RegisterExplainService(ctx) }

func (c *custom) install() {
	c.t.Helper()
	var err error
	c.node, err = abci.Install(c.BaseApp, c.cfg)
	require.NoError(c.t, err)
	require.NoError(c.t, c.Load(true))
}

func (c *custom) run() {
	c.t.Helper()
	c.install()
	c.rpc = c.chain.start(c.t, c.sender)
}

func coins(amount int64) sdk.Coins {
	return sdk.NewCoins(sdk.NewInt64Coin(sdk.DefaultBondDenom, amount))
}

// pay signs a transfer from the funded account.
func (c *custom) pay(to sdk.AccAddress, amount, fee int64, sequence uint64) []byte {
	c.t.Helper()
	send := []sdk.Msg{banktypes.NewMsgSend(c.sender, to, coins(amount))}
	tx, err := sims.GenSignedMockTx(rand.New(rand.NewSource(1)), c.chain.txConfig, send, coins(fee), 200_000, chainID, []uint64{0}, []uint64{sequence}, c.key)
	require.NoError(c.t, err)
	body, err := c.chain.txConfig.TxEncoder()(tx)
	require.NoError(c.t, err)
	return body
}

// send returns the hash of a transaction that the node must accept.
func (c *custom) send(body []byte) []byte {
	c.t.Helper()
	sent, err := c.rpc.BroadcastTxSync(c.t.Context(), body)
	require.NoError(c.t, err)
	require.Zero(c.t, sent.Code, sent.Log)
	return sent.Hash
}

// refusal gives the node's words for a transaction that it must refuse.
func (c *custom) refusal(body []byte) string {
	c.t.Helper()
	sent, err := c.rpc.BroadcastTxSync(c.t.Context(), body)
	require.NoError(c.t, err)
	require.NotZero(c.t, sent.Code)
	return sent.Log
}

func (c *custom) result(hash []byte) (ran *coretypes.ResultTx) {
	c.t.Helper()
	eventually(c.t, func() bool {
		ran, _ = c.rpc.Tx(c.t.Context(), hash, false)
		return ran != nil
	})
	return ran
}

// succeeds also requires that the transaction ran behind an envelope.
func (c *custom) succeeds(hash []byte) *coretypes.ResultTx {
	c.t.Helper()
	ran := c.result(hash)
	require.Equal(c.t, cmtabci.CodeTypeOK, ran.TxResult.Code, ran.TxResult.Log)
	require.NotZero(c.t, ran.Index)
	return ran
}

func (c *custom) explain(hash string) *types.ExplainTxResponse {
	explained, _ := types.NewExplainClient(client.Context{}.WithClient(c.rpc)).Tx(c.t.Context(), &types.ExplainTxRequest{Hash: hash})
	return explained
}
