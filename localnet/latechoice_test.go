package localnet_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	swaptypes "github.com/fairorder/fairchain/x/swap/types"
)

type marketRun struct {
	Attack       string
	AttackerWins int `json:"attacker_wins"`
	Details      []struct {
		Winner string
		Trade  struct {
			Sold string
			Loss int64 `json:"trader_loss"`
			Gain int64 `json:"attacker_gain"`
		}
	}
	Guess *marketRun
}

// beatAGuess repeats a market until the attacker is first in three races of four,
// where a guess is in two. A busy machine can spoil the attacker's timing.
func (n *network) beatAGuess(t *testing.T, attack string, flags ...string) {
	t.Helper()
	var got marketRun
	until(t, func() error {
		got = marketRun{}
		n.do(t, &got, append([]string{"race", "--market", "--races", "4", "--interval", "50ms"}, flags...)...)
		if got.AttackerWins < 3 {
			return fmt.Errorf("the attacker won %d of 4", got.AttackerWins)
		}
		return nil
	})
	require.Equal(t, attack, got.Attack)
	require.LessOrEqual(t, got.Guess.AttackerWins, 2)
	for i, race := range got.Details {
		require.Equal(t, got.Guess.Details[i].Trade.Sold, race.Trade.Sold, "the guess meets the same victims")
		if race.Winner != "attacker" {
			require.LessOrEqual(t, race.Trade.Gain, int64(0))
			continue
		}
		// The victim gets just its limit, 1% under a quote of 9,871,580, and fees take a part of that.
		require.InDelta(t, 98_716, race.Trade.Loss, 1)
		require.Positive(t, race.Trade.Gain)
		require.Less(t, race.Trade.Gain, race.Trade.Loss)
	}
}

func TestLateChoice(t *testing.T) {
	t.Parallel()
	n := start(t, "--blind", "--byzantine", "node3=late-choice")

	t.Run("TheReporterPicksItsSideOfAPlainTrade", func(t *testing.T) { n.beatAGuess(t, "late-choice", "--plain") })
	t.Run("TheOpenerPicksItsSideOfASealedOne", func(t *testing.T) { n.beatAGuess(t, "opener") })
	t.Run("NoPoolIsLeft", func(t *testing.T) {
		res, err := swaptypes.NewQueryClient(n.client).Pools(t.Context(), &swaptypes.QueryPoolsRequest{})
		require.NoError(t, err)
		require.Empty(t, res.Pools)
	})
	t.Run("AnAttackThatCannotRunIsRefused", func(t *testing.T) {
		require.ErrorContains(t, n.Do(t.Context(), nil, "race", "--attack", "opener-timeout", "--plain"), "leave out --plain")
		require.ErrorContains(t, n.Do(t.Context(), nil, "race", "--market", "--from", "alice"), "another coin")
	})
	t.Run("Audit", n.audit)
}
