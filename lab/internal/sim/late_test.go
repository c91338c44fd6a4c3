package sim

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// staked has these powers, of which the last so many are faulty.
func staked(races, faulty int, powers ...int64) Scenario {
	s := small(races)
	s.Validators = Numbered(powers)
	for v := len(powers) - faulty; v < len(powers); v++ {
		s.Validators[v].Faulty = true
	}
	return s
}

func TestLateChoiceBeatsEveryArrivalRuleAndNotBlind(t *testing.T) {
	for name, s := range map[string]Scenario{
		"two of nine":     small(120),
		"one of four":     staked(120, 1, 1, 1, 1, 1),
		"one of thirteen": staked(120, 1, slices.Repeat([]int64{1}, 13)...),
		"unequal stake":   staked(120, 1, 30, 25, 20, 10, 8, 7),
	} {
		for _, s.Attacker.Choices = range []int{2, 5} {
			for _, rule := range []string{"median", "ranked-pairs", "themis"} {
				context := []any{"%s, %d choices, %s", name, s.Attacker.Choices, rule}
				plain, blind := simulate(t, s, rule, "late-choice"), simulate(t, s, rule+"+blind", "late-choice")
				requireRate(t, 1/float64(s.Attacker.Choices), *plain.Guess, name)
				require.Greater(t, plain.Success.Rate(), 0.85, context...)
				require.InDelta(t, blind.Guess.Rate(), blind.Success.Rate(), 0.1, context...)
				require.Zero(t, plain.Stuck, context...)
				if rule != "median" {
					require.Zero(t, plain.Violations.Batch, context...)
				}
			}
		}
	}
}

func TestOneFaultyOfFourNeedsOneAccountAndSendsNothingAfterTheVictim(t *testing.T) {
	s := staked(60, 1, 1, 1, 1, 1)
	s.Attacker.Choices = 3
	r := played(t, s, "median", "late-choice")
	require.GreaterOrEqual(t, r.measure().Success.Count, 57)
	for _, c := range r.races {
		require.Empty(t, c.answers)
		require.Len(t, c.planted, 3)
		for i, rec := range c.planted {
			holders := slices.DeleteFunc([]int{0, 1, 2, 3}, func(v int) bool { return rec.arrivals[v] > c.victim.sent })
			require.Equal(t, []int{i}, holders)
			require.Zero(t, rec.account)
		}
	}
}

func TestLateChoiceNeedsAFaultyReportAndSightOfTheVictim(t *testing.T) {
	require.Zero(t, simulate(t, staked(60, 0, 1, 1, 1, 1, 1), "median", "late-choice").Success.Count)

	s := small(1)
	r := played(t, s, "median", "late-choice")
	c := r.races[0]
	suited := c.planted[slices.IndexFunc(c.planted, func(rec *record) bool { return rec.kind == c.kind })]
	r.now = min(c.victim.arrivals[r.lookouts[0]], c.victim.arrivals[r.lookouts[1]])
	require.True(t, r.backs(suited))
	r.now--
	require.False(t, r.backs(suited), "no faulty node has the victim yet")

	s = small(60)
	s.Attacker.Recognises = true
	require.GreaterOrEqual(t, simulate(t, s, "median+blind", "late-choice").Success.Count, 57)
}

func TestOnlyTheFirstPlantToTakeEffectCounts(t *testing.T) {
	const suited, other = 1, 0
	for name, test := range map[string]struct {
		plants []*record
		won    bool
	}{
		"ahead":                  {[]*record{{kind: suited, position: 1}, {kind: other, position: 2}}, true},
		"behind the victim":      {[]*record{{kind: suited, position: 6}}, false},
		"never ran":              {[]*record{{kind: suited}}, false},
		"behind another kind":    {[]*record{{kind: suited, position: 2}, {kind: other, account: 1, position: 1}}, false},
		"behind its idle rival":  {[]*record{{kind: suited, position: 2}, {kind: idle, position: 1}}, false},
		"behind an idle account": {[]*record{{kind: suited, position: 2}, {kind: idle, account: 1, position: 1}}, true},
	} {
		c := race{kind: suited, victim: &record{position: 5}, planted: test.plants}
		require.Equal(t, test.won, c.choseWell(), name)
	}
}

func TestTheOpenerGainsInItsOwnTurnsOnly(t *testing.T) {
	const faulty = 2.0 / 9
	s := small(1500)
	s.Load, s.Txs = 0.1, 300
	r := played(t, s, "median+blind", "opener")
	result := r.measure()
	require.Greater(t, result.OwnTurnSuccess.Rate(), 0.9)
	requireRate(t, faulty, Share{result.OwnTurnSuccess.Of, result.Success.Of}, "its turns")
	requireRate(t, faulty+(1-faulty)/2, result.Success, "its turns, and half of the rest")
	require.True(t, result.Success.exceeds(*result.Guess))
	for _, c := range r.races {
		if !c.ownTurn {
			require.Equal(t, c.guess == c.kind, c.choseWell())
		}
		if late := c.victim.ran > r.closeOf(c.victim.round+r.spec.LagRounds); late {
			require.True(t, c.ownTurn && c.guess != c.kind, "only a wrong guess is worth a delay")
		}
	}

	// A third kind takes two faulty proposers in a row.
	s.Attacker.Choices = 3
	requireRate(t, (2+faulty)/3, *simulate(t, s, "median+blind", "opener").OwnTurnSuccess, "three kinds")

	unqueued := simulate(t, small(60), "median", "opener")
	require.Equal(t, *unqueued.Guess, unqueued.Success)
	require.Zero(t, unqueued.OwnTurnSuccess.Of)
}
