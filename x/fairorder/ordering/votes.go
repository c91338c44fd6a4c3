package ordering

import "slices"

// orderByVotes finds the due transactions, cuts them into groups, and orders
// each group by the rule.
func orderByVotes(rule Rule, e Evidence) Result {
	p := newPoll(e, e.candidates())
	due := p.due()
	if len(due) == 0 {
		return Result{}
	}
	if len(due) < len(p.txs) {
		p = newPoll(e, due)
	}
	result := Result{Order: make([]int32, 0, len(due))}
	ranker := ranking{poll: p, index: make([]int32, e.TxCount)}
	for _, group := range p.groups(p.hamiltonianPath()) {
		// The path is already right for two.
		if rule == RankedPairs && len(group) > 2 {
			ranker.sort(group, minHeldPairs)
		}
		start := len(result.Order)
		for _, a := range group {
			result.Order = append(result.Order, p.txs[a])
		}
		result.Groups = append(result.Groups, slices.Clip(result.Order[start:]))
	}
	return result
}

// due lists the solid transactions and those with a path of edges to one.
func (p *poll) due() []int32 {
	var due, waiting []int32
	for a, power := range p.support {
		if overTwoThirds(power, p.totalPower) {
			due = append(due, int32(a))
		} else {
			waiting = append(waiting, int32(a))
		}
	}
	for next := 0; next < len(due); next++ {
		b := due[next]
		rivals, _ := slices.BinarySearch(waiting, p.reach[b]+1)
		still := slices.DeleteFunc(waiting[:rivals], func(a int32) bool {
			hasEdge := p.edge(a, b)
			if hasEdge {
				due = append(due, a)
			}
			return hasEdge
		})
		waiting = slices.Delete(waiting, len(still), rivals)
	}
	for i, a := range due {
		due[i] = p.txs[a]
	}
	return due
}

// hamiltonianPath is the order under Themis: each transaction beats the next.
// Of the many such paths it takes the one nearest the line-up: a transaction
// moves forward only past those that it beats.
func (p *poll) hamiltonianPath() []int32 {
	path := make([]int32, len(p.txs))
	for a := range int32(len(path)) {
		at := a
		for ; at > 0 && p.pair(a, path[at-1]).winner == p.txs[a]; at-- {
			path[at] = path[at-1]
		}
		path[at] = a
	}
	return path
}

// groups cuts the path wherever everything before has an edge to everything
// after. With a missing edge taken as joining both ways, those pieces are the
// strongly connected components.
func (p *poll) groups(path []int32) [][]int32 {
	// last[a] is how far along the path a, or one lined up before it, is.
	last := make([]int, len(path))
	for i, a := range path {
		last[a] = i
	}
	for a := 1; a < len(last); a++ {
		last[a] = max(last[a], last[a-1])
	}
	var groups [][]int32
	var unchecked []int32
	start, end := 0, 0
	for i, next := range path {
		end, unchecked = max(end, i), append(unchecked, next)
		// One missing edge disproves a cut, and the latest are likeliest to have one.
		for end == i && len(unchecked) > 0 {
			a := unchecked[len(unchecked)-1]
			unchecked = unchecked[:len(unchecked)-1]
			for j := last[p.reach[a]]; j > end; j-- {
				if !p.edge(a, path[j]) {
					end = j
				}
			}
		}
		if end == i {
			groups, start = append(groups, path[start:i+1]), i+1
		}
	}
	return groups
}
