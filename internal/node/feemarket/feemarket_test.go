package feemarket

import (
	"context"
	"testing"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	gogoproto "github.com/cosmos/gogoproto/proto"
	gogotypes "github.com/cosmos/gogoproto/types"
	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/baseapp"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

type fixed string

func (f fixed) GasPrice(context.Context, *types.GasPriceRequest) (*types.GasPriceResponse, error) {
	coins, err := sdk.ParseDecCoins(string(f))
	return &types.GasPriceResponse{Prices: coins}, err
}

// ask registers each source in turn on one router.
func ask(t *testing.T, denom string, sources ...fixed) (string, error) {
	t.Helper()
	router := baseapp.NewGRPCQueryRouter()
	router.SetInterfaceRegistry(codectypes.NewInterfaceRegistry())
	for _, source := range sources {
		require.NoError(t, Register(router, source))
	}
	request, err := (&gogotypes.StringValue{Value: denom}).Marshal()
	require.NoError(t, err)
	answer, err := router.Route(path)(sdk.Context{}, &cmtabci.RequestQuery{Data: request})
	if err != nil {
		return "", err
	}
	var res types.GasPriceResponse
	require.NoError(t, res.Unmarshal(answer.Value))
	return res.Prices.String(), nil
}

func TestOnlyTheAskedCoinsPriceIsGiven(t *testing.T) {
	price, err := ask(t, "aaa", "0.5aaa,2bbb")
	require.NoError(t, err)
	require.Equal(t, "0.500000000000000000aaa", price)

	price, err = ask(t, "aaa", "")
	require.NoError(t, err)
	require.Equal(t, "0.000000000000000000aaa", price)

	_, err = ask(t, "ccc", "0.5aaa,2bbb")
	require.ErrorContains(t, err, "takes no fee in ccc")
	_, err = ask(t, "!", "0.5aaa")
	require.ErrorContains(t, err, "no valid denomination")

	_, err = gogoproto.MergedRegistry() // which the reflection service builds
	require.NoError(t, err)
}

func TestAnAppsOwnRouteStays(t *testing.T) {
	price, err := ask(t, "aaa", "1aaa", "2aaa")
	require.NoError(t, err)
	require.Equal(t, "1.000000000000000000aaa", price)
}
