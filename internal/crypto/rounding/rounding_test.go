package rounding

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/crypto/cryptotest"
)

func sum[N int | int64](values []N) (total N) {
	for _, v := range values {
		total += v
	}
	return total
}

// holdsNaively tries every set.
func holdsNaively(a Allocation, powers []int64, margin int64) bool {
	total := sum(powers)
	for set := range 1 << len(powers) {
		var power int64
		var shares int
		for i := range powers {
			if set>>i&1 == 1 {
				power, shares = power+powers[i], shares+a.Shares[i]
			}
		}
		if shares >= a.Threshold && 1000*power <= (500+margin)*total || shares < a.Threshold && 3000*power > (2000-3*margin)*total {
			return false
		}
	}
	return true
}

// mostPower is the knapsack the other way round: the most power with at most so many shares.
func mostPower(a Allocation, powers []int64, shares int) int64 {
	best := make([]int64, shares+1)
	for i, held := range a.Shares {
		for room := shares; room >= held; room-- {
			best[room] = max(best[room], best[room-held]+powers[i])
		}
	}
	return best[shares]
}

func TestFourEqualValidatorsGiveThreeOfFour(t *testing.T) {
	for _, power := range []int64{1, 1 << 59} {
		a, err := Round([]int64{power, power, power, power}, 20)
		require.NoError(t, err)
		require.Equal(t, Allocation{Shares: []int{1, 1, 1, 1}, Threshold: 3}, a)
	}
}

func TestRealStakeMeetsBothBounds(t *testing.T) {
	for _, file := range []string{"osmosis-100.csv", "cosmoshub-99.csv"} {
		powers := cryptotest.Stake(t, file)
		total := sum(powers)
		for _, margin := range []Margin{0, 20} {
			a, err := Round(powers, margin)
			require.NoError(t, err)
			shut := mostPower(a, powers, a.Threshold-1)
			open := total - mostPower(a, powers, sum(a.Shares)-a.Threshold)
			t.Logf("%s, margin %d: %d of %d; the least that opens has %.1f%%, the most that cannot has %.1f%%",
				file, margin, a.Threshold, sum(a.Shares), 100*float64(open)/float64(total), 100*float64(shut)/float64(total))
			require.Greater(t, 2*open, total)
			require.LessOrEqual(t, 3*shut, 2*total)
			require.Less(t, sum(a.Shares), 140)
		}
	}
}

func TestAgreesWithItsNaiveTwin(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 2))
	verdicts := map[bool]int{}
	for range 2000 {
		powers := make([]int64, 1+dice.IntN(9))
		for i := range powers {
			powers[i] = 1 + dice.Int64N(1<<dice.IntN(12))
		}
		slices.SortFunc(powers, func(a, b int64) int { return cmp.Compare(b, a) })
		margin := dice.Int64N(3) * 10
		a, err := Round(powers, Margin(margin))
		require.NoError(t, err)
		require.True(t, holdsNaively(a, powers, margin), "%v: %v", powers, a)
		require.True(t, slices.IsSortedFunc(a.Shares, func(a, b int) int { return b - a }), "%v: %v", powers, a)

		powers = append(powers, 1+dice.Int64N(3))
		a.Shares = append(a.Shares, 0)
		drifter := dice.IntN(len(powers) - 1)
		powers[drifter] = dice.Int64N(2 * powers[drifter])
		holds := a.Holds(powers, Margin(margin))
		require.Equal(t, holdsNaively(a, powers, margin), holds, "%v: %v", powers, a)
		verdicts[holds]++
	}
	require.Greater(t, min(verdicts[true], verdicts[false]), 200)
}

func TestImpossiblePowersAreRefused(t *testing.T) {
	for _, powers := range [][]int64{nil, {0}, {5, -1}, {1 << 61, 1 << 61}, {1<<63 - 1, 1<<63 - 1, 3}} {
		_, err := Round(powers, 0)
		require.Error(t, err, "%v", powers)
	}
}

func BenchmarkRound500(b *testing.B) {
	powers := make([]int64, 500)
	for i := range powers {
		powers[i] = 1e9 / int64(i+1)
	}
	for b.Loop() {
		a, _ := Round(powers, 20)
		b.ReportMetric(float64(sum(a.Shares)), "shares")
	}
}
