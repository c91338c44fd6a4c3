package ordering

import (
	"cmp"
	"slices"
)

// A poll is the reports cut down to some candidates. It lines those up roughly
// by arrival, and its methods name them by their place in that line.
type poll struct {
	totalPower int64
	// txs is the line-up.
	txs     []int32
	support []int64
	// reach[a] is the last place that any report prefers to a, or a itself. Past
	// it a wins unopposed, so only the pairs within reach need counting. Under
	// steady load their number grows with the transactions, not with the square.
	reach []int32
	tally tally
}

// A pair is the result of the vote between two transactions.
type pair struct {
	// weight is W(winner, loser), and reverse is W(loser, winner).
	weight, reverse int64
	winner, loser   int32
}

func newPoll(e Evidence, txs []int32) *poll {
	p := &poll{totalPower: e.TotalPower, support: make([]int64, len(txs)), reach: make([]int32, len(txs))}
	ballots := ballotsOf(e, e.placesOf(txs))
	p.txs = lineUp(e, ballots, txs)
	places := e.placesOf(p.txs)
	for a := range p.reach {
		p.reach[a] = int32(a)
	}
	for _, ballot := range ballots {
		for i, tx := range ballot.Txs {
			ballot.Txs[i] = places[tx]
			p.support[ballot.Txs[i]] += ballot.Power
		}
		p.extendReach(ballot.Txs)
	}
	p.tally = newTally(ballots, len(txs))
	return p
}

// ballotsOf copies the reports that count, with only the transactions that have a place.
func ballotsOf(e Evidence, places []int32) []Report {
	var ballots []Report
	for _, r := range e.Reports {
		txs := slices.DeleteFunc(slices.Clone(r.Txs), func(tx int32) bool { return places[tx] < 0 })
		if r.Power > 0 && len(txs) > 0 {
			ballots = append(ballots, Report{Power: r.Power, Txs: txs})
		}
	}
	return ballots
}

// lineUp sorts by the position by which over half of the reported power holds a
// transaction, then over a third of all power, then by number. Unlike a mean
// position, liars cannot drag that outside the honest range, and it keeps every
// pair that all reports agree on.
func lineUp(e Evidence, ballots []Report, txs []int32) []int32 {
	type progress struct {
		power       int64
		half, third int
	}
	never, reported := len(txs), e.reportedPower()
	seen := slices.Repeat([]progress{{half: never, third: never}}, e.TxCount)
	for position := range txs {
		for _, ballot := range ballots {
			if position >= len(ballot.Txs) {
				continue
			}
			s := &seen[ballot.Txs[position]]
			if s.power += ballot.Power; 2*s.power > reported {
				s.half = min(s.half, position)
			}
			if overOneThird(s.power, e.TotalPower) {
				s.third = min(s.third, position)
			}
		}
	}
	return slices.SortedFunc(slices.Values(txs), func(a, b int32) int {
		return cmp.Or(seen[a].half-seen[b].half, seen[a].third-seen[b].third, int(a-b))
	})
}

// extendReach notes what one ballot prefers: to each place, those before it,
// and to a place that it lacks, all that it holds.
func (p *poll) extendReach(ballot []int32) {
	held := make([]bool, len(p.reach))
	furthest := int32(0)
	for _, a := range ballot {
		furthest = max(furthest, a)
		p.reach[a], held[a] = max(p.reach[a], furthest), true
	}
	for a := range furthest {
		if !held[a] {
			p.reach[a] = max(p.reach[a], furthest)
		}
	}
}

// pair counts the vote between two places. The lower number wins a tie.
func (p *poll) pair(a, b int32) pair {
	forA, forB := p.tally.count(a, b)
	if forA > forB || forA == forB && p.txs[a] < p.txs[b] {
		return pair{forA, forB, p.txs[a], p.txs[b]}
	}
	return pair{forB, forA, p.txs[b], p.txs[a]}
}

// edge says whether a beats b with over a third of the power.
func (p *poll) edge(a, b int32) bool {
	if b > p.reach[a] {
		return true
	}
	vote := p.pair(a, b)
	return vote.winner == p.txs[a] && overOneThird(vote.weight, p.totalPower)
}
