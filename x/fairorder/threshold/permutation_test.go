package threshold

import (
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// chiSquare measures how far the 24 orders of four items are from equally likely.
func chiSquare(shuffle func(seed [32]byte, n int) []int) float64 {
	const orders, each = 24, 1000
	counts := map[[4]int]float64{}
	for i := range orders * each {
		counts[[4]int(shuffle(sha256.Sum256(fmt.Append(nil, i)), 4))]++
	}
	statistic := float64((orders - len(counts)) * each)
	for _, count := range counts {
		statistic += (count - each) * (count - each) / each
	}
	return statistic
}

// biased swaps each place with any place, the classic mistake.
func biased(seed [32]byte, n int) []int {
	order, next := []int{0, 1, 2, 3}, draws(seed)
	for i := range n {
		j := below(uint64(n), next)
		order[i], order[j] = order[j], order[i]
	}
	return order
}

func TestEveryOrderIsEquallyLikely(t *testing.T) {
	const critical = 49.73 // for 23 degrees of freedom, at p = 0.001
	fair, unfair := chiSquare(Permutation), chiSquare(biased)
	t.Logf("chi-square %.1f, and %.1f for the biased twin", fair, unfair)
	require.Less(t, fair, critical)
	require.Greater(t, unfair, critical)
}

func TestEachNumberAppearsOnce(t *testing.T) {
	for _, n := range []int{-1, 0, 1, 2, 1000} {
		order := Permutation([32]byte{1}, n)
		require.Len(t, order, max(n, 0))
		for want, got := range slices.Sorted(slices.Values(order)) {
			require.Equal(t, want, got)
		}
	}
}

func TestExactlyTheIncompleteRunIsRejected(t *testing.T) {
	drawing := func(values ...uint64) func() uint64 {
		return func() (v uint64) {
			v, values = values[0], values[1:]
			return v
		}
	}
	// 2⁶⁴ leaves 6 over when divided by 10.
	require.Equal(t, uint64(9), below(10, drawing(math.MaxUint64, math.MaxUint64-5, math.MaxUint64-6)))
	require.Equal(t, uint64(3), below(4, drawing(math.MaxUint64)))
}
