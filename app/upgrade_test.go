package app_test // SDK 0.55+

import (
	"testing"

	"github.com/stretchr/testify/require"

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
			chain := startOldChain(t, 3)
			first := chain.genesis.InitialHeight
			require.NoError(t, chain.UpgradeKeeper.ScheduleUpgrade(chain.NewContext(false), upgradetypes.Plan{Name: c.voted, Height: first + c.at}))

			for i := range int64(6) {
				chain.runBlock(t)
				rules, err := (*private.Of(chain.FairOrderKeeper)).Rules(chain.NewContext(true))
				require.NoError(t, err)
				require.Equal(t, i >= c.appliedAt, rules.Version == 2, "after block %d", i)
			}
			policy, err := chain.FairOrderKeeper.Policy(chain.NewContext(true))
			require.NoError(t, err)
			require.True(t, policy.PlainReports, "programs that parse the evidence of release 1 must go on working")
			done, err := chain.UpgradeKeeper.GetDoneHeight(chain.NewContext(true), app.UpgradeV2Name)
			require.NoError(t, err)
			require.Equal(t, first+c.appliedAt, done)
			_, err = chain.UpgradeKeeper.GetUpgradePlan(chain.NewContext(true))
			require.Equal(t, c.voted == "another", err == nil, "only another plan is still pending")
		})
	}
}
