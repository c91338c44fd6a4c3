package app_test

import (
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/app"
)

func TestPrefixesOutlastAMoveOfTheRunningBinary(t *testing.T) {
	binary, err := os.Executable()
	require.NoError(t, err)
	require.NoError(t, os.Rename(binary, binary+".old"))
	defer func() { require.NoError(t, os.Rename(binary+".old", binary)) }()
	require.Equal(t, app.AddressPrefix, sdk.GetConfig().GetBech32AccountAddrPrefix())
}
