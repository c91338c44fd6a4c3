package netmodel

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestWorldHasTheShapeOfAWideNetwork(t *testing.T) {
	world := World()
	require.Len(t, world.Regions, 21)
	for i, row := range world.OneWay {
		for j, delay := range row {
			require.Equal(t, delay, world.OneWay[j][i])
			require.GreaterOrEqual(t, delay, time.Millisecond)
			require.Less(t, delay, 200*time.Millisecond)
		}
	}
	require.InDelta(t, 55, world.Between(0, 1).Milliseconds(), 10, "across the Atlantic")
	require.Zero(t, world.Between(3, 3))
	require.Equal(t, time.Millisecond, world.Between(3, 3+21), "two validators in one region")
}

func TestStakeIsConcentratedButSurvivesItsLargestValidator(t *testing.T) {
	sum := func(powers []int64) (total int64) {
		for _, power := range powers {
			total += power
		}
		return total
	}
	for n := 4; n <= 200; n++ {
		require.Less(t, 3*Stake(n)[0], sum(Stake(n)), "%d validators", n)
	}
	require.Greater(t, 3*sum(Stake(100)[:8]), sum(Stake(100)))
	require.Less(t, 3*sum(Stake(100)[:7]), sum(Stake(100)))
}
