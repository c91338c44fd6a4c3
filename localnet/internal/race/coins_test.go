package race

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/localnet/internal/contest"
)

func TestAMarketsDealIsBalancedAndShared(t *testing.T) {
	long := Options{Market: true, Races: 32, Prizes: sides, Seed: 7}
	short, other := long, long
	short.Races, other.Seed = 6, 8
	require.Equal(t, long.deal()[:6], short.deal())
	require.NotEqual(t, long.deal(), other.deal())
	counts := map[hand]int{}
	for _, h := range long.deal() {
		counts[h]++
	}
	require.Equal(t, map[hand]int{{0, 0}: 8, {0, 1}: 8, {1, 0}: 8, {1, 1}: 8}, counts)
}

func TestGainsAreComparedRaceByRace(t *testing.T) {
	result := func(attack contest.Attack, gains ...int64) (r Result) {
		for _, gain := range gains {
			r.add(Race{Trade: &Trade{AttackerGain: gain, TraderLoss: 2 * gain}})
		}
		r.Attack = attack
		r.sumUp(Market{Trade: 1000})
		return r
	}
	results := []Result{result(contest.Opener, 10, 30), result(contest.Guess, 9, 29, -500)}
	compare(results)
	require.Equal(t, Mean{Mean: 20, StdErr: 10}, results[0].Market.AttackerGain)
	require.InDelta(t, 4, results[0].Market.TraderLossPercent, 1e-9)
	require.Equal(t, &Mean{Mean: 1}, results[0].Market.GainOverGuess)
	require.Nil(t, results[1].Market.GainOverGuess)
}
