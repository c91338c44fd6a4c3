package protocol

import (
	"slices"
	"strings"

	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// queueRounds is how many blocks a batch waits in the chain's queue.
const queueRounds = 2

// chain is a setting of the chain's three parameters. Under the rule "none" it
// is the proposer that orders freely.
type chain struct {
	rule       ordering.Rule
	shuffle    bool
	totalPower int64
}

func chainSpec(name string) (Spec, bool) {
	if first, _, _ := strings.Cut(name, "+"); first == "shuffle" || first == "blind" {
		name = "none+" + name
	}
	parts := strings.Split(name, "+")
	rule, err := ordering.ParseRule(parts[0])
	if err != nil || slices.ContainsFunc(parts[1:], func(part string) bool { return part != "shuffle" && part != "blind" }) {
		return Spec{}, false
	}
	shuffle := slices.Contains(parts, "shuffle")
	spec := Spec{
		Name: name, Family: Free, OnChain: true, Blind: slices.Contains(parts, "blind"), ReadsReports: rule != ordering.None,
		New: func(p Params) Protocol { return chain{rule, shuffle, p.TotalPower} },
	}
	switch {
	case shuffle:
		spec.Family = Random
	case rule == ordering.Median:
		spec.Family = Timestamp
	case rule.Votes():
		spec.Family = Voting
	default:
		spec.Needs = "a proposer"
	}
	if len(parts) > 1 {
		spec.LagRounds, spec.Needs = queueRounds, "a threshold key"
	}
	return spec, true
}

func (c chain) Decide(round Round) (Output, error) {
	if c.rule == ordering.None {
		if c.shuffle {
			return inSequence(permute(round.Pool, round.Beacon)), nil
		}
		return inSequence(round.Pool), nil
	}
	output, err := c.byArrival(round)
	if c.shuffle && len(output.Groups) > 0 {
		// Arrival picks the batch, and the promise is then "in no later batch".
		output = Output{Groups: [][]int32{permute(slices.Concat(output.Groups...), round.Beacon)}}
	}
	return output, err
}

func (c chain) byArrival(round Round) (Output, error) {
	l := newLists(round, everyTx)
	result, err := ordering.Order(c.rule, ordering.Evidence{TotalPower: c.totalPower, TxCount: len(l.txs), Reports: l.reports})
	if err != nil {
		return Output{}, err
	}
	if c.rule.Votes() {
		return Output{Groups: l.named(result.Groups)}, nil
	}
	output := Output{Groups: l.named(inSequence(result.Order).Groups), TimesMs: map[int32]int64{}}
	for i, a := range result.Order {
		output.TimesMs[l.txs[a]] = result.TimesMs[i]
	}
	return output, nil
}
