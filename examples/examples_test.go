package examples_test

import (
	"math/rand"
	"testing"

	"github.com/cometbft/cometbft/rpc/client/local"
	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	"github.com/cosmos/cosmos-sdk/testutil/sims"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/examples/depinject"
	"github.com/fairorder/fairchain/examples/manual"
	"github.com/fairorder/fairchain/examples/oracle"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func TestManual(t *testing.T) {
	app, err := manual.New(log.NewNopLogger(), dbm.NewMemDB(), sims.NewAppOptionsWithFlagHome(t.TempDir()), baseapp.SetChainID(chainID))
	require.NoError(t, err)
	requireOrdered(t, chain{app, app.Codec, app.TxConfig, app.DefaultGenesis()})
}

func TestDepinject(t *testing.T) {
	app, err := depinject.New(log.NewNopLogger(), dbm.NewMemDB(), sims.NewAppOptionsWithFlagHome(t.TempDir()), baseapp.SetChainID(chainID))
	require.NoError(t, err)
	requireOrdered(t, chain{app, app.Codec, app.TxConfig, app.DefaultGenesis()})
}

func TestOracleKeepsItsExtensions(t *testing.T) {
	const price = 4217
	app, err := oracle.New(log.NewNopLogger(), dbm.NewMemDB(), sims.NewAppOptionsWithFlagHome(t.TempDir()),
		func() uint64 { return price }, baseapp.SetChainID(chainID))
	require.NoError(t, err)
	rpc := requireOrdered(t, chain{app, app.Codec, app.TxConfig, app.DefaultGenesis()})

	stored, err := rpc.ABCIQuery(t.Context(), "/store/oracle/key", []byte(oracle.PriceKey))
	require.NoError(t, err)
	require.Equal(t, sdk.Uint64ToBigEndian(price), stored.Response.Value)
}

// requireOrdered sends sequence 1 ahead of 0. A stock chain refuses that, and
// an ordered one runs both, on the evidence of a report.
func requireOrdered(t *testing.T, c chain) *local.Local {
	t.Helper()
	key := secp256k1.GenPrivKey()
	sender := sdk.AccAddress(key.PubKey().Address())
	rpc := c.start(t, sender)

	var hashes [][]byte
	for _, sequence := range []uint64{1, 0} {
		send := banktypes.NewMsgSend(sender, sender, sdk.NewCoins(sdk.NewInt64Coin(sdk.DefaultBondDenom, 1)))
		tx, err := sims.GenSignedMockTx(rand.New(rand.NewSource(1)), c.txConfig, []sdk.Msg{send}, nil, 200_000, chainID, []uint64{0}, []uint64{sequence}, key)
		require.NoError(t, err)
		body, err := c.txConfig.TxEncoder()(tx)
		require.NoError(t, err)
		sent, err := rpc.BroadcastTxSync(t.Context(), body)
		require.NoError(t, err)
		require.Zero(t, sent.Code, sent.Log)
		hashes = append(hashes, sent.Hash)
	}
	for _, hash := range hashes {
		var ran *coretypes.ResultTx
		eventually(t, func() bool {
			ran, _ = rpc.Tx(t.Context(), hash, false)
			return ran != nil
		})
		require.Zero(t, ran.TxResult.Code, ran.TxResult.Log)
		block, err := rpc.Block(t.Context(), &ran.Height)
		require.NoError(t, err)
		envelope, err := types.DecodeEnvelope(block.Block.Txs[0])
		require.NoError(t, err)
		require.Len(t, envelope.Evidence, 1)

		explained, err := types.NewExplainClient(client.Context{}.WithClient(rpc)).Tx(t.Context(), &types.ExplainTxRequest{Hash: ran.Hash.String()})
		require.NoError(t, err)
		require.Equal(t, "run", explained.Status)
	}
	return rpc
}
