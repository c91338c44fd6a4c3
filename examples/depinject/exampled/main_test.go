package main

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/examples/chaintest"
)

// "make compat" runs these tests in a module of their own, so they use nothing internal.

func TestMain(m *testing.M) { chaintest.Main(m, main) }

type raceResult struct {
	Sealed       bool
	AttackerWins int `json:"attacker_wins"`
	VictimWins   int `json:"victim_wins"`
	ByArrival    map[string]struct {
		Races        int
		AttackerWins int `json:"attacker_wins"`
	} `json:"by_arrival"`
}

const races = 12

func race(t *testing.T, n *chaintest.Network) (result raceResult) {
	t.Helper()
	n.Run(t, &result, "localnet", "race", "--home", n.Home, "--races", strconv.Itoa(races))
	require.Equal(t, races, result.AttackerWins+result.VictimWins)
	return result
}

func TestAFrontRunnerLosesUnderMedian(t *testing.T) {
	t.Parallel()
	n := chaintest.Up(t, "--byzantine", "node3=frontrun")
	require.True(t, strings.HasPrefix(n.Accounts[0].Address, "cosmos1"), "the chain keeps its own prefix")
	_, err := n.Try("localnet", "race", "--home", n.Home, "--market")
	require.ErrorContains(t, err, "this race needs x/swap")
	_, err = n.Try("localnet", "status", "--home", t.TempDir())
	require.ErrorContains(t, err, "run `exampled localnet up`")
	help, err := n.Try("localnet", "race", "--help")
	require.NoError(t, err)
	require.Contains(t, string(help), "  exampled localnet race --market")
	covered := race(t, n).ByArrival["covered"]
	require.NotZero(t, covered.Races)
	require.Zero(t, covered.AttackerWins)
	require.GreaterOrEqual(t, n.Verified(t), races)
}

func TestSealedTransactionsRunBesideAFaultyValidator(t *testing.T) {
	t.Parallel()
	n := chaintest.Up(t, "--blind", "--byzantine", "node3=garbage")
	require.True(t, race(t, n).Sealed)

	unsigned := n.Save(t, n.As("erin", "tx", "bank", "send", "erin", n.Accounts[0].Address, "5stake", "--generate-only")...)
	signed := n.Save(t, n.As("erin", "tx", "sign", unsigned)...)
	require.Zero(t, n.Await(t, n.Seal(t, "erin", signed)).Code)
	require.Greater(t, n.Verified(t), races)
}
