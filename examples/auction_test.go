package examples_test

import (
	"fmt"
	"math/rand"
	"testing"

	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	"github.com/cosmos/cosmos-sdk/testutil/sims"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/examples/auction"
)

func TestAuctionTradesABatchAtOnePrice(t *testing.T) {
	app, err := auction.New(log.NewNopLogger(), dbm.NewMemDB(), sims.NewAppOptionsWithFlagHome(t.TempDir()), baseapp.SetChainID(chainID))
	require.NoError(t, err)
	key := secp256k1.GenPrivKey()
	trader := sdk.AccAddress(key.PubKey().Address())
	rpc := chain{app, app.Codec, app.TxConfig, app.DefaultGenesis()}.start(t, trader)

	order := func(buy bool, lots, limit uint32) sdk.Msg {
		return &auction.MsgOrder{Trader: trader.String(), Buy: buy, Lots: lots, Limit: limit}
	}
	orders := []sdk.Msg{order(true, 3, 20), order(true, 4, 14), order(false, 5, 10), order(false, 2, 15)}
	tx, err := sims.GenSignedMockTx(rand.New(rand.NewSource(1)), app.TxConfig, orders, nil, 500_000, chainID, []uint64{0}, []uint64{0}, key)
	require.NoError(t, err)
	body, err := app.TxConfig.TxEncoder()(tx)
	require.NoError(t, err)
	sent, err := rpc.BroadcastTxSync(t.Context(), body)
	require.NoError(t, err)
	require.Zero(t, sent.Code, sent.Log)

	var found *coretypes.ResultTxSearch
	eventually(t, func() bool {
		found, err = rpc.TxSearch(t.Context(), "auction.price EXISTS", false, nil, nil, "")
		return err == nil && len(found.Txs) > 0
	})
	said := map[string][]string{}
	for _, event := range found.Txs[0].TxResult.Events {
		for _, a := range event.Attributes {
			said[event.Type+"."+a.Key] = append(said[event.Type+"."+a.Key], a.Value)
		}
	}
	require.Equal(t, []string{"12"}, said["auction.price"])
	require.Equal(t, []string{fmt.Sprint(found.Txs[0].Height)}, said["auction.batch"])
	require.Equal(t, []string{"3lot,24stake", "2lot,32stake", "60stake", "2lot"}, said["transfer.amount"])
}
