package ordering

import (
	"cmp"
	"slices"
)

// A tally holds W for the transactions that over a third of the power reports.
// No other can have an edge, so no other can be due.
type tally struct {
	total int64
	txs   []int32
	w     [][]int64
}

func (t tally) beats(a, b int) bool {
	return t.w[a][b] > t.w[b][a] || t.w[a][b] == t.w[b][a] && a < b
}

func (t tally) edge(a, b int) bool { return t.beats(a, b) && overOneThird(t.w[a][b], t.total) }

func orderByVotes(rule Rule, e Evidence) Result {
	t := tally{total: e.TotalPower}
	support := e.support()
	index := make([]int, e.TxCount)
	var due []int
	for tx, power := range support {
		index[tx] = -1
		if overOneThird(power, t.total) {
			index[tx] = len(t.txs)
			t.txs = append(t.txs, int32(tx))
		}
		if overTwoThirds(power, t.total) {
			due = append(due, index[tx])
		}
	}
	for _, tx := range t.txs {
		t.w = append(t.w, slices.Repeat([]int64{support[tx]}, len(t.txs)))
	}
	for _, r := range e.Reports {
		var earlier []int
		for _, tx := range r.Txs {
			if a := index[tx]; a >= 0 {
				for _, b := range earlier {
					t.w[a][b] -= r.Power
				}
				earlier = append(earlier, a)
			}
		}
	}
	isDue := make([]bool, len(t.txs))
	for _, a := range due {
		isDue[a] = true
	}
	for i := 0; i < len(due); i++ {
		for a := range t.txs {
			if !isDue[a] && t.edge(a, due[i]) {
				isDue[a], due = true, append(due, a)
			}
		}
	}
	slices.Sort(due)
	path := t.path(due)
	result := Result{Order: make([]int32, 0, len(path))}
	for start, end, i := 0, 0, 0; i < len(path); i++ {
		end = max(end, i)
		for j := end + 1; j < len(path); j++ {
			if !t.edge(path[i], path[j]) {
				end = j
			}
		}
		if end > i {
			continue
		}
		group := path[start : i+1]
		if rule == RankedPairs {
			t.rank(group)
		}
		for _, a := range group {
			result.Order = append(result.Order, t.txs[a])
		}
		result.Groups = append(result.Groups, result.Order[start:i+1:i+1])
		start = i + 1
	}
	return result
}

func (t tally) path(txs []int) []int {
	var path []int
	for _, a := range txs {
		at := len(path)
		for at > 0 && t.beats(a, path[at-1]) {
			at--
		}
		path = slices.Insert(path, at, a)
	}
	return path
}

func (t tally) rank(group []int) {
	var pairs [][2]int
	after := make([][]bool, len(t.txs))
	for _, a := range group {
		after[a] = make([]bool, len(t.txs))
		after[a][a] = true
		for _, b := range group {
			if t.beats(a, b) {
				pairs = append(pairs, [2]int{a, b})
			}
		}
	}
	slices.SortFunc(pairs, func(p, q [2]int) int {
		return cmp.Or(cmp.Compare(t.w[q[0]][q[1]], t.w[p[0]][p[1]]),
			cmp.Compare(t.w[p[1]][p[0]], t.w[q[1]][q[0]]), p[0]-q[0], p[1]-q[1])
	})
	for _, p := range pairs {
		a, b := p[0], p[1]
		if after[a][b] || after[b][a] {
			continue
		}
		for _, x := range group {
			if after[x][a] && !after[x][b] {
				for _, y := range group {
					after[x][y] = after[x][y] || after[b][y]
				}
			}
		}
	}
	slices.SortFunc(group, func(a, b int) int {
		if after[a][b] {
			return -1
		}
		return 1
	})
}
