package app_test

import (
	"testing"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	upgradetypes "github.com/cosmos/cosmos-sdk/x/upgrade/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/private"
)

// Heights count from the stored genesis. The upgrade in place is at 3, and 6 blocks run.
func TestAnUpgradeInPlaceGetsAlongWithAVotedPlan(t *testing.T) {
	for name, c := range map[string]struct {
		voted         string
		at, appliedAt int64
	}{
		"the same plan, earlier": {app.UpgradeV2Name, 1, 1},
		"the same plan, at once": {app.UpgradeV2Name, 3, 3},
		"the same plan, later":   {app.UpgradeV2Name, 4, 3},
		"another plan":           {"another", 100, 3},
	} {
		t.Run(name, func(t *testing.T) {
			genesis, _ := storedGenesis(t, "v1")
			first, config := genesis.InitialHeight, app.Config{Home: t.TempDir(), ChainID: genesis.ChainID}
			private.Of(&config).InPlaceHeight = first + 3
			chain, err := app.New(log.NewNopLogger(), dbm.NewMemDB(), config)
			require.NoError(t, err)
			t.Cleanup(func() { require.NoError(t, chain.Close()) })
			_, err = chain.InitChain(&cmtabci.RequestInitChain{
				ChainId: genesis.ChainID, InitialHeight: first, ConsensusParams: new(genesis.Consensus.Params.ToProto()), AppStateBytes: genesis.AppState,
			})
			require.NoError(t, err)
			require.NoError(t, chain.UpgradeKeeper.ScheduleUpgrade(chain.NewContext(false), upgradetypes.Plan{Name: c.voted, Height: first + c.at}))

			for i := range int64(6) {
				_, err = chain.FinalizeBlock(&cmtabci.RequestFinalizeBlock{Height: first + i, Time: genesis.GenesisTime})
				require.NoError(t, err)
				_, err = chain.Commit()
				require.NoError(t, err)
				rules, err := (*private.Of(chain.FairOrderKeeper)).Rules(chain.NewContext(true))
				require.NoError(t, err)
				require.Equal(t, i >= c.appliedAt, rules.Version == 2, "after block %d", i)
			}
			done, err := chain.UpgradeKeeper.GetDoneHeight(chain.NewContext(true), app.UpgradeV2Name)
			require.NoError(t, err)
			require.Equal(t, first+c.appliedAt, done)
			_, err = chain.UpgradeKeeper.GetUpgradePlan(chain.NewContext(true))
			require.Equal(t, c.voted == "another", err == nil, "only another plan is still pending")
		})
	}
}
