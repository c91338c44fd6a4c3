package ordering_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// ballots gives reports of equal power, each spelled as letters from a.
func ballots(lists ...string) ordering.Evidence {
	e := ordering.Evidence{TotalPower: int64(len(lists)), TxCount: 26}
	for _, list := range lists {
		r := ordering.Report{Power: 1}
		for _, letter := range list {
			r.Txs = append(r.Txs, letter-'a')
		}
		e.Reports = append(e.Reports, r)
	}
	return e
}

// spell writes the groups as words.
func spell(result ordering.Result) string {
	var words []string
	for _, group := range result.Groups {
		var word []rune
		for _, tx := range group {
			word = append(word, 'a'+tx)
		}
		words = append(words, string(word))
	}
	return strings.Join(words, " ")
}

func TestVotingExamples(t *testing.T) {
	for name, c := range map[string]struct {
		lists []string
		want  string
	}{
		"the survey's Condorcet cycle is one group":  {[]string{"abc", "bca", "cab"}, "abc"},
		"what follows a cycle is not in it":          {[]string{"abcd", "bcad", "cabd"}, "abc d"},
		"a tie goes to the lower number":             {[]string{"ba", "ab", "ba", "ab"}, "a b"},
		"exactly two thirds is not solid":            {[]string{"a", "a", ""}, ""},
		"a report that lacks b counts for a":         {[]string{"b", "b", "b", "ab", "ab"}, "b"},
		"one with an edge to a solid is due":         {[]string{"ba", "ba", "a", ""}, "b a"},
		"exactly a third makes no edge, so it waits": {[]string{"ba", "a", "a"}, "a"},
		"one with only a path to a solid is due":     {[]string{"cba", "cba", "cba", "ba", "a", "a", "a"}, "bac"},
	} {
		for _, rule := range votingRules {
			wantEqual(t, spell(order(t, rule, ballots(c.lists...))), c.want, name, rule)
		}
	}
}

func TestCase34_APairWithNoEdgeStallsNothing(t *testing.T) {
	for _, rule := range votingRules {
		wantEqual(t, spell(order(t, rule, ballots("abcd", "abcd", "bacd", "bacd", "cd", "cd", "cd"))), "ab c d", rule)
		// A proposer that drops two of those who saw a and b leaves them waiting.
		wantEqual(t, spell(order(t, rule, ballots("abcd", "", "bacd", "", "cd", "cd", "cd"))), "c d", rule)
	}
}

// A client plants a and b so that thirds of the network see a b X, b X a and
// X a b. The honest traffic X arrives everywhere against the tie-break.
func TestCondorcetAttack(t *testing.T) {
	const honest = "zyxwvutsrq"
	for _, rule := range votingRules {
		got := spell(order(t, rule, ballots("ab"+honest, "b"+honest+"a", honest+"ab")))
		wantEqual(t, len(got), len(honest)+2, rule, "all is one group", got)
		wantEqual(t, strings.NewReplacer("a", "", "b", "").Replace(got), honest, rule, "honest traffic keeps its order")
	}
}

// honestShareFirst is the power of the honest validators that received a before b.
func (s *scene) honestShareFirst(a, b int32) (power int64) {
	for v, at := range s.arrivals {
		if !s.faulty[v] && at[a] < at[b] {
			power += s.powers[v]
		}
	}
	return power
}

// g3Violations counts the pairs that G3 covers, and those where b is in an
// earlier group than a with no cycle of reported preferences to justify it.
func g3Violations(rule func(ordering.Evidence) [][]int32) (covered, broken int) {
	for seed := range uint64(6000) {
		s := newScene(seed)
		groups := rule(s.evidence)
		groupOf := func(tx int32) int {
			return slices.IndexFunc(groups, func(group []int32) bool { return slices.Contains(group, tx) })
		}
		e := newElection(s.evidence)
		// Over a third of the power is behind each step from b to a solid, and some
		// report prefers that solid to a.
		strong := e.paths(e.all(), func(a, b int32) bool { return 3*e.w[a][b] > e.TotalPower })
		s.pairs(func(a, b int32) {
			// A share γ of all, less a faulty share f, leaves at least γ−f that is honest.
			if 3*s.honestShareFirst(a, b) < 2*e.TotalPower || groupOf(b) < 0 {
				return
			}
			covered++
			inCycle := slices.ContainsFunc(e.all(), func(c int32) bool { return c != b && strong[b][c] && e.w[c][a] > 0 })
			if groupOf(a) > groupOf(b) || groupOf(a) < 0 && !inCycle {
				broken++
			}
		})
	}
	return covered, broken
}

func TestG3(t *testing.T) {
	for _, rule := range votingRules {
		covered, broken := g3Violations(func(e ordering.Evidence) [][]int32 { return order(t, rule, e).Groups })
		if covered < 10_000 || broken > 0 {
			t.Fatalf("%s: %d of %d covered pairs were reversed", rule, broken, covered)
		}
	}
}

func TestG3FailsIfSharesAreOfTheReportedPower(t *testing.T) {
	covered, broken := g3Violations(func(e ordering.Evidence) [][]int32 {
		e.TotalPower = max(1, powerOf(e, func(r ordering.Report) bool { return len(r.Txs) > 0 }))
		e.Reports = slices.DeleteFunc(slices.Clone(e.Reports), func(r ordering.Report) bool { return len(r.Txs) == 0 })
		return order(t, ordering.RankedPairs, e).Groups
	})
	if broken == 0 {
		t.Fatalf("none of %d covered pairs was reversed, so TestG3 proves little", covered)
	}
}

func TestInsideAGroupEachBeatsTheNextAndUnanimousPairsHold(t *testing.T) {
	for seed := range uint64(3000) {
		e := newElection(newScene(seed).evidence)
		for _, rule := range votingRules {
			run := order(t, rule, e.Evidence).Order
			for i, a := range run {
				if i > 0 && !e.beats(run[i-1], a) {
					t.Fatalf("seed %d, %s: %d does not beat the next, %d", seed, rule, run[i-1], a)
				}
				if slices.ContainsFunc(run[:i], func(b int32) bool { return e.w[b][a] == 0 }) {
					t.Fatalf("seed %d, %s: %d follows one that no report prefers", seed, rule, a)
				}
			}
		}
	}
}
