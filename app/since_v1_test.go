package app_test // SDK 0.55+

import (
	"encoding/json"
	"testing"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	transfertypes "github.com/cosmos/ibc-go/v11/modules/apps/transfer/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/private"
)

// oldChain starts from the genesis of release 1, and can be opened again.
type oldChain struct {
	*app.App
	genesis *genutiltypes.AppGenesis
	db      dbm.DB
	config  app.Config
}

// startOldChain upgrades in place in the block that follows so many, or starts at
// version 2 if that is negative.
func startOldChain(t *testing.T, oldBlocks int64) *oldChain {
	t.Helper()
	genesis, _ := storedGenesis(t, "v1")
	c := &oldChain{genesis: genesis, db: dbm.NewMemDB(), config: app.Config{Home: t.TempDir(), ChainID: genesis.ChainID}}
	if oldBlocks >= 0 {
		private.Of(&c.config).InPlaceHeight = genesis.InitialHeight + oldBlocks
	}
	c.App = c.open(t, c.config)
	_, err := c.InitChain(&cmtabci.RequestInitChain{
		ChainId: genesis.ChainID, InitialHeight: genesis.InitialHeight, ConsensusParams: new(genesis.Consensus.Params.ToProto()), AppStateBytes: genesis.AppState,
	})
	require.NoError(t, err)
	return c
}

func (c *oldChain) open(t *testing.T, config app.Config) *app.App {
	t.Helper()
	chain, err := app.New(log.NewNopLogger(), c.db, config)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, chain.Close()) })
	return chain
}

func (c *oldChain) runBlock(t *testing.T) (appHash []byte) {
	t.Helper()
	res, err := c.FinalizeBlock(&cmtabci.RequestFinalizeBlock{Height: max(c.LastBlockHeight()+1, c.genesis.InitialHeight), Time: c.genesis.GenesisTime})
	require.NoError(t, err)
	_, err = c.Commit()
	require.NoError(t, err)
	return res.AppHash
}

func exportedState(t *testing.T, chain *app.App) (state map[string]json.RawMessage) {
	t.Helper()
	genesis, err := chain.Export(app.ExportOptions{})
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(genesis.AppState, &state))
	return state
}

func TestAChainOfVersion1GainsEveryModule(t *testing.T) {
	for name, oldBlocks := range map[string]int64{"from its genesis": -1, "in its first block": 0, "later": 2} {
		t.Run(name, func(t *testing.T) {
			c := startOldChain(t, oldBlocks)
			for range 3 {
				c.runBlock(t)
			}
			state := exportedState(t, c.App)
			for module, section := range app.DefaultGenesis() {
				if section != nil {
					require.Contains(t, state, module)
				}
			}
			enc := app.NewEncoding()
			require.NoError(t, enc.Basics.ValidateGenesis(enc.Codec, enc.TxConfig, state))
			require.True(t, c.TransferKeeper.GetParams(c.NewContext(true)).ReceiveEnabled)
		})
	}
}

func TestRestartsAroundAnUpgradeInPlaceChangeNothing(t *testing.T) {
	steady, restarted := startOldChain(t, 2), startOldChain(t, 2)
	for i := range 4 {
		require.Equal(t, steady.runBlock(t), restarted.runBlock(t), "block %d", i)
		restarted.App = restarted.open(t, restarted.config)
	}
}

func TestAStateOfVersion1IsExportedWithoutTheNewModules(t *testing.T) {
	c := startOldChain(t, 1)
	c.runBlock(t)
	plain := app.Config{Home: t.TempDir(), ChainID: c.genesis.ChainID}
	require.NotContains(t, exportedState(t, c.open(t, plain)), transfertypes.ModuleName)
	c.runBlock(t)
	require.Contains(t, exportedState(t, c.open(t, plain)), transfertypes.ModuleName)
	plain.Height = c.genesis.InitialHeight
	require.NotContains(t, exportedState(t, c.open(t, plain)), transfertypes.ModuleName)
}

func TestAnAccountAtANewModulesAddressBecomesTheModules(t *testing.T) {
	c := startOldChain(t, 1)
	ctx := c.NewContext(false)
	squatter := c.AccountKeeper.NewAccountWithAddress(ctx, authtypes.NewModuleAddress(transfertypes.ModuleName))
	c.AccountKeeper.SetAccount(ctx, squatter)
	c.runBlock(t)
	c.runBlock(t)
	account := c.AccountKeeper.GetModuleAccount(c.NewContext(true), transfertypes.ModuleName)
	require.True(t, account.HasPermission(authtypes.Minter))
	require.Equal(t, squatter.GetAccountNumber(), account.GetAccountNumber())
}
