package ordering

import "fmt"

// Rule names a way of deriving the order from the reports.
type Rule string

const (
	// None leaves the order to the proposer. Order refuses it.
	None Rule = "none"
	// Median orders by the power-weighted median of the reported times.
	Median Rule = "median"
	// Themis orders by pairwise votes, along a Hamiltonian path in each group.
	Themis Rule = "themis"
	// RankedPairs orders by pairwise votes, heaviest pair first in each group.
	RankedPairs Rule = "ranked-pairs"
)

// ParseRule returns the rule with exactly this name.
func ParseRule(name string) (Rule, error) {
	switch rule := Rule(name); rule {
	case None, Median, Themis, RankedPairs:
		return rule, nil
	default:
		return "", fmt.Errorf("unknown rule %q: use %s, %s, %s or %s", name, None, Median, Themis, RankedPairs)
	}
}

// Votes says whether the rule reads only the order of arrivals, not their times.
func (r Rule) Votes() bool {
	return r == Themis || r == RankedPairs
}

// Result is what a rule makes of the evidence.
type Result struct {
	// Order holds the due transactions, first to last. The rest wait.
	Order []int32
	// Groups cuts Order into its groups, under a voting rule. They share
	// Order's memory.
	Groups [][]int32
	// TimesMs holds the agreed time of each entry of Order, under Median.
	TimesMs []int64
	// HorizonMs is the latest time that over two thirds of the power has
	// reported up to, under Median.
	HorizonMs int64
	// HasHorizon is false under a voting rule, and under Median when the reports
	// hold too little power for anything to be due.
	HasHorizon bool
}

// Order applies the rule to the evidence, which it does not change. It fails
// only on None, an unknown rule, or evidence that breaks what Evidence and
// Report ask for.
func Order(rule Rule, evidence Evidence) (Result, error) {
	if _, err := ParseRule(string(rule)); err != nil {
		return Result{}, err
	}
	if rule == None {
		return Result{}, fmt.Errorf("rule %s gives no order: the proposer picks it", None)
	}
	if err := evidence.validate(rule); err != nil {
		return Result{}, err
	}
	if rule == Median {
		return orderByMedian(evidence), nil
	}
	return orderByVotes(rule, evidence), nil
}
