package robust

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/input/textfile"
	"github.com/fairorder/fairchain/lab/internal/arrivalfile"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// csvOf gives each validator's stamps for m1 and m2.
func csvOf(m1, m2 []int) string {
	text := "validator,tx,time,power\n"
	for v := range m1 {
		text += fmt.Sprintf("v%d,m1,%d,1\nv%d,m2,%d,1\n", v, m1[v], v, m2[v])
	}
	return text
}

func parse(t *testing.T, text string) arrivalfile.File {
	t.Helper()
	file, err := arrivalfile.Parse([]byte(text), 0, textfile.Options{})
	require.NoError(t, err)
	return file
}

func onlyPair(t *testing.T, honest string, faulty int64) Pair {
	t.Helper()
	analysis, err := Analyse(parse(t, honest), faulty)
	require.NoError(t, err)
	require.Len(t, analysis.Pairs, 1)
	return analysis.Pairs[0]
}

// firstUnder adds a lie to the honest stamps, and says what a rule then runs first.
func firstUnder(t *testing.T, rule ordering.Rule, honest string, lie FalseReport) string {
	t.Helper()
	for _, a := range lie.Arrivals {
		honest += fmt.Sprintf("%s,%s,%s,%d\n", lie.Validator, a.Tx, a.TimeMs, lie.Power)
	}
	file := parse(t, honest)
	result, err := ordering.Order(rule, file.Evidence)
	require.NoError(t, err)
	return file.Txs[result.Order[0]]
}

func worstLie(power int64) FalseReport {
	return FalseReport{"faulty", power, []Arrival{{"m2", "-1000"}, {"m1", "1000"}}}
}

func TestSurveyFourNodeExample(t *testing.T) {
	honest := csvOf([]int{100, 105, 110}, []int{103, 108, 113})
	pair := onlyPair(t, honest, -1)
	require.False(t, pair.Robust)
	require.Equal(t, []json.Number{"105", "103"}, []json.Number{pair.FirstLatestMs, pair.SecondEarliestMs})
	require.True(t, pair.Reversed)
	require.Equal(t, "m2", firstUnder(t, ordering.Median, honest, pair.FalseReports[0]))
}

// With n = 13, f = 2 and γ = 0.8, batch fairness covers a pair that 11 nodes received in order.
func TestSurveyThirteenNodesShowTheTwoNotionsIndependent(t *testing.T) {
	const covered = 11
	inOrder := func(m1, m2 []int) (count int) {
		for v := range m1 {
			if m1[v] < m2[v] {
				count++
			}
		}
		return count
	}

	m1, m2 := []int{0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20}, []int{1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21}
	require.Equal(t, covered, inOrder(m1, m2))
	pair := onlyPair(t, csvOf(m1, m2), 2)
	require.False(t, pair.Robust, "batch-fair, yet not f-robust")
	require.Equal(t, "m2", firstUnder(t, ordering.Median, csvOf(m1, m2), pair.FalseReports[0]))
	require.Equal(t, "m1", firstUnder(t, ordering.Themis, csvOf(m1, m2), worstLie(2)))

	m1, m2 = []int{10, 10, 10, 10, 10, 10, 10, 90, 90, 90, 90}, []int{50, 50, 50, 50, 50, 50, 5, 50, 50, 50, 50}
	require.Equal(t, 6, inOrder(m1, m2), "five honest nodes received m2 first, so at most eight received m1 first")
	require.True(t, onlyPair(t, csvOf(m1, m2), 2).Robust, "f-robust, yet batch fairness is silent")
	require.Equal(t, "m1", firstUnder(t, ordering.Median, csvOf(m1, m2), worstLie(2)))
	require.Equal(t, "m2", firstUnder(t, ordering.Themis, csvOf(m1, m2), worstLie(2)))
}

func TestVerdictsFollowTheDefinitionAndTheLiesWork(t *testing.T) {
	robust := 0
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 0))
		f := 1 + random.IntN(3)
		stamps := map[string][]int{}
		for range 2*f + 1 + random.IntN(3) {
			stamps["m1"], stamps["m2"] = append(stamps["m1"], random.IntN(40)), append(stamps["m2"], 10+random.IntN(40))
		}
		honest, k := csvOf(stamps["m1"], stamps["m2"]), (len(stamps["m1"])+f+1)/2
		pair := onlyPair(t, honest, int64(f))
		latest, earliest := slices.Sorted(slices.Values(stamps[pair.First]))[k-1], slices.Sorted(slices.Values(stamps[pair.Second]))[k-f-1]
		require.Equal(t, latest < earliest, pair.Robust, "seed %d", seed)
		if pair.Robust {
			robust++
			lie := FalseReport{"faulty", int64(f), []Arrival{{pair.Second, "-1000"}, {pair.First, "1000"}}}
			require.Equal(t, pair.First, firstUnder(t, ordering.Median, honest, lie), "seed %d", seed)
		} else if latest > earliest {
			require.True(t, pair.Reversed, "seed %d", seed)
			require.Equal(t, pair.Second, firstUnder(t, ordering.Median, honest, pair.FalseReports[0]), "seed %d", seed)
		}
	}
	require.InDelta(t, 250, robust, 200)
}
