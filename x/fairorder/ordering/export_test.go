package ordering

// RankHolding runs ranked pairs on the due transactions as one group, with room
// for so few pairs that it takes the passes that only a huge group takes otherwise.
func RankHolding(e Evidence, due []int32, pairs int) []int32 {
	p := newPoll(e, due)
	r, order := ranking{poll: p, index: make([]int32, e.TxCount)}, p.hamiltonianPath()
	r.sort(order, pairs)
	for i, a := range order {
		order[i] = p.txs[a]
	}
	return order
}
