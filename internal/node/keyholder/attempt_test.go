package keyholder

import (
	"os"
	"slices"
	"testing"

	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingkeeper "github.com/cosmos/cosmos-sdk/x/staking/keeper"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/crypto/cryptotest"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

var _ keys.Staking = (*stakingkeeper.Keeper)(nil)

var phases = []types.KeyPhase{types.KeyPhase_KEY_PHASE_ANNOUNCE, types.KeyPhase_KEY_PHASE_DEAL, types.KeyPhase_KEY_PHASE_CONFIRM}

func TestFourValidatorsMakeAKey(t *testing.T) {
	n := newNet(t, equal(4)...)
	require.Equal(t, 7, n.runToKey(1))
	key := n.query().Key
	require.Equal(t, []uint32{3, 4, 1}, []uint32{key.Threshold, key.TotalShares, key.MaxShares})
	for i := range n.nodes {
		require.True(t, n.opens(slices.Delete(slices.Clone(n.nodes), i, i+1)...))
		require.False(t, n.opens(n.nodes[i], n.nodes[(i+1)%4]))
	}

	n.run(40)
	require.Empty(t, n.votes, "a settled net has nothing to say")
	require.Nil(t, n.query().Attempt)
	for _, v := range n.nodes {
		files, err := os.ReadDir(v.dir)
		require.NoError(t, err)
		require.Len(t, files, 1, "the seed is deleted")
		info, err := files[0].Info()
		require.NoError(t, err)
		require.Equal(t, os.FileMode(0o600), info.Mode())
		require.NotContains(t, v.log.String(), "ERR")
	}
}

func TestOddSetsMakeAKey(t *testing.T) {
	for _, powers := range [][]int64{{1}, {1, 1}, {5, 5, 5}, {1000, 1, 1, 1}, {40, 30, 20, 10}, {1 << 58, 1 << 58, 1 << 57, 1}} {
		n := newNet(t, powers...)
		require.Equal(t, 7, n.runToKey(1), "%v", powers)
		require.True(t, n.opens(n.nodes...))
		n.run(30)
		require.Equal(t, uint64(1), n.query().Key.Id, "%v", powers)
	}
}

func TestNothingHappensUntilWanted(t *testing.T) {
	n := newNet(t, equal(4)...)
	n.wanted = false
	n.run(5)
	require.Equal(t, &types.QueryKeyResponse{}, n.query())
	require.NoDirExists(t, n.nodes[0].dir)

	n.wanted = true
	n.runToPhase(types.KeyPhase_KEY_PHASE_CONFIRM)
	n.wanted = false
	n.run(3)
	require.Equal(t, &types.QueryKeyResponse{}, n.query())
	require.Len(t, n.state(), 1, "only the index is left")

	n.wanted = true
	n.runToKey(2)
	require.True(t, n.opens(n.nodes...))
}

func TestAValidatorFallsSilentInEachPhase(t *testing.T) {
	for _, phase := range phases {
		n := newNet(t, equal(4)...)
		n.runToPhase(phase)
		n.nodes[0].off = true
		n.run(3)
		require.Equal(t, []string{n.nodes[0].name}, n.query().Missing)
		require.LessOrEqual(t, n.runToKey(1), 11, phase)
		require.True(t, n.opens(n.nodes[1:]...))
		require.Equal(t, []string{n.nodes[0].name}, n.query().Missing)

		n.nodes[0].off = false
		n.runToKey(2)
		require.True(t, n.opens(n.nodes[:3]...), "it has shares once it is back")
	}
}

func TestNoKeyWithoutTwoThirds(t *testing.T) {
	for _, phase := range phases {
		n := newNet(t, equal(3)...)
		n.runToPhase(phase)
		n.nodes[0].say = func(sdk.Context, []byte) []byte { return nil }
		n.runUntil("a failure", func() bool { return len(eventsOf[*types.EventKeyFailed](n)) > 0 })
		require.Nil(t, n.query().Key)
		n.nodes[0].say = nil
		n.runToKey(2)
	}
}

func TestRestartsAtEveryBlockChangeNothing(t *testing.T) {
	steady, restarting := newNet(t, 40, 30, 20, 10), newNet(t, 40, 30, 20, 10)
	steady.budget, restarting.budget = 400, 400
	steady.runToKey(1)
	restarting.runUntil("a key", func() bool {
		for _, v := range restarting.nodes {
			restarting.restart(v)
		}
		return restarting.query().Key != nil
	})
	require.Equal(t, steady.query().Members, restarting.query().Members)
	require.Equal(t, steady.query().Key.SealingKey, restarting.query().Key.SealingKey)
	require.True(t, restarting.opens(restarting.nodes...))
}

func TestTheSmallestBudgetAndAProposerThatCarriesNothing(t *testing.T) {
	n := newNet(t, 32, 23, 23, 22)
	n.budget = keys.MinBudgetBytes
	n.nodes[0].keep = func(keys.Message) bool { return false }
	n.runToKey(1)
	for _, m := range n.query().Members {
		require.True(t, keys.Qualified(m) && m.Confirmed, "%v", m)
	}
}

func TestPartsOfADealingArePipelined(t *testing.T) {
	n := newNet(t, equal(4)...)
	n.budget = keys.MinBudgetBytes
	blocks := n.runToKey(1)
	parts := (int(n.query().Members[0].DealtBytes) + minPartBytes - 1) / minPartBytes
	require.Equal(t, 7+parts-1, blocks)
}

func TestANodeThatCannotWriteDoesNotConfirm(t *testing.T) {
	n := newNet(t, equal(4)...)
	n.runToPhase(types.KeyPhase_KEY_PHASE_DEAL)
	v := n.nodes[2]
	require.NoError(t, os.MkdirAll(v.holder.folder.path(sharePrefix, 1)+"/in the way", 0o700))
	n.runToKey(1)
	require.False(t, n.member(v).Confirmed)
	require.Contains(t, v.log.String(), "cannot take part")
}

func TestAKeyAmongAHundredValidators(t *testing.T) {
	if testing.Short() {
		t.Skip("it does the work of a hundred machines")
	}
	n := newNet(t, cryptotest.Stake(t, "osmosis-100.csv")...)
	n.budget = 4 << 10
	blocks, bytes := n.runToKey(1), len(slices.Concat(n.published...))
	key := n.query().Key
	t.Logf("%d of %d shares, at most %d each; %d blocks; %d bytes in all votes; %d bytes a dealing",
		key.Threshold, key.TotalShares, key.MaxShares, blocks, bytes, n.query().Members[0].DealtBytes)
	require.Less(t, blocks, 30)
	require.Less(t, bytes, 3<<20)
	require.Empty(t, n.query().Missing)
	require.True(t, n.opens(n.nodes[4:]...))
}
