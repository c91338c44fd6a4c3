// Package protocol holds the ordering rules that the lab compares, behind one
// interface: the chain's own, from the chain's code, and the surveyed ones.
//
// These are ordering rules over many rounds, not consensus engines. Where a
// paper counts nodes they count voting power, which is the same under equal
// stake. Instances that are given the same rounds give the same output.
package protocol

import "github.com/fairorder/fairchain/x/fairorder/ordering"

// A Protocol is one node's copy of a rule, with whatever it keeps between rounds.
type Protocol interface {
	Decide(Round) (Output, error)
}

// A Round is what consensus has agreed on as a rule's input.
type Round struct {
	// Txs describes every transaction so far. The rest names them by index.
	Txs []Tx
	// Reports list the transactions that no earlier round has output.
	Reports []Report
	// Pool is the proposer's pending transactions, in the order that it wants.
	Pool []int32
	// Seed has been public since the last round. Beacon is secret until this
	// round's set is final.
	Seed, Beacon uint64
	// HeldSeeds is how many of Π³'s partial seeds the adversary holds, and Gain
	// is what an order is worth to it.
	HeldSeeds int
	Gain      func(order []int32) int
}

// A Report is one validator's list.
type Report struct {
	ordering.Report
	Validator int
	// Rank is the report's agreed place among this round's, which nodes receive
	// in different orders.
	Rank int
}

// A Tx is what rules can know of a transaction besides its arrivals.
type Tx struct {
	// Hash breaks ties: the lower wins.
	Hash uint64
	// Key is the state that it writes, for Rashnu.
	Key int
	// Nonce is the part that its sender can grind, for Helix.
	Nonce uint64
	// PredictedMs is when its sender says that each validator will stamp it.
	PredictedMs []int64
	// Hostile says that its sender takes any advantage that the rule leaves.
	Hostile bool
}

// Output is what one round adds to the order.
type Output struct {
	// Groups holds the transactions in order, cut into the sets that the rule
	// treats as simultaneous.
	Groups [][]int32
	// TimesMs holds the agreed times, under a timestamp rule.
	TimesMs map[int32]int64
	// Rejected will never run.
	Rejected []int32
}

// inSequence makes each transaction a group of its own.
func inSequence(order []int32) Output {
	groups := make([][]int32, len(order))
	for i := range order {
		groups[i] = order[i : i+1]
	}
	return Output{Groups: groups}
}
