package examples_test

import (
	"encoding/json"
	"fmt"
	"testing"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/depinject"
	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/runtime"
	"github.com/cosmos/cosmos-sdk/testutil/sims"
	"github.com/cosmos/cosmos-sdk/types/mempool"

	"github.com/fairorder/fairchain/abci"
	example "github.com/fairorder/fairchain/examples/depinject"
)

// unwired is the depinject example as it stands after Build.
func unwired(t *testing.T, logger log.Logger) (*runtime.App, abci.Config) {
	t.Helper()
	var builder *runtime.AppBuilder
	cfg := abci.Config{Options: sims.NewAppOptionsWithFlagHome(t.TempDir())}
	require.NoError(t, depinject.Inject(depinject.Configs(example.Config, depinject.Supply(logger)), &builder, &cfg.Keeper))
	return builder.Build(dbm.NewMemDB()), cfg
}

func TestInstallNamesTheFix(t *testing.T) {
	app, cfg := unwired(t, log.NewNopLogger())
	refused := func(fix string) {
		t.Helper()
		_, err := abci.Install(app.BaseApp, cfg)
		require.ErrorContains(t, err, fix)
	}
	refused("after SetPreBlocker")
	app.SetPreBlocker(app.PreBlocker)
	app.SetMempool(mempool.NewSenderNonceMempool())
	refused("max-txs = -1")
	require.NoError(t, app.Load(true))
	refused("before Load")
}

func TestAChainWithoutInstallDoesNotStart(t *testing.T) {
	app, _ := unwired(t, log.NewNopLogger())
	require.NoError(t, app.Load(true))
	genesis, err := json.Marshal(app.DefaultGenesis())
	require.NoError(t, err)
	defer func() { require.Contains(t, fmt.Sprint(recover()), "call abci.Install") }()
	_, _ = app.InitChain(&cmtabci.RequestInitChain{AppStateBytes: genesis})
}
