package check

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"slices"
)

// election is a block's evidence, counted as plainly as the specification puts it.
type election struct {
	reports []*report
	total   int64
	// txs are all that the reports name, in the order that breaks ties.
	txs []hash
	// rank numbers the due transactions. Those of one group share a number.
	rank map[hash]int
	// edge and reach are set under a voting rule.
	edge  [][]bool
	reach [][]bool
}

func newElection(rule string, reports []*report, total int64, previousBlock []byte) *election {
	e := &election{reports: reports, total: total, rank: map[hash]int{}}
	tie := map[hash][]byte{}
	for _, r := range reports {
		for _, h := range r.txs {
			if tie[h] == nil {
				key := sha256.Sum256(slices.Concat([]byte("fairorder/tie/v1"), previousBlock, h[:]))
				tie[h], e.txs = key[:], append(e.txs, h)
			}
		}
	}
	slices.SortFunc(e.txs, func(a, b hash) int { return bytes.Compare(tie[a], tie[b]) })
	if rule == "median" {
		e.byMedian()
	} else {
		e.byVotes()
	}
	return e
}

func (e *election) power(of func(*report) bool) (sum int64) {
	for _, r := range e.reports {
		if of(r) {
			sum += r.power
		}
	}
	return sum
}

func (e *election) byMedian() {
	agreed := map[hash]int64{}
	var due []hash
	for _, h := range e.txs {
		if ms, ok := e.agreedTime(h); ok {
			agreed[h], due = ms, append(due, h)
		}
	}
	slices.SortStableFunc(due, func(a, b hash) int { return cmp.Compare(agreed[a], agreed[b]) })
	for i, h := range due {
		e.rank[h] = i
	}
}

// agreedTime tries each time at which the count can change.
func (e *election) agreedTime(h hash) (int64, bool) {
	var times []int64
	for _, r := range e.reports {
		if times = append(times, r.cutoffMs+1); r.has(h) {
			times = append(times, r.timesMs[r.place[h]])
		}
	}
	slices.Sort(times)
	for _, t := range times {
		reaching := e.power(func(r *report) bool { return r.cutoffMs >= t })
		stamped := e.power(func(r *report) bool { return r.cutoffMs >= t && r.has(h) && r.timesMs[r.place[h]] <= t })
		if 3*reaching > 2*e.total && 2*stamped >= reaching {
			return t, true
		}
	}
	return 0, false
}

func (e *election) byVotes() {
	n := len(e.txs)
	weight := matrix(n, func(a, b int) int64 { return e.power(func(r *report) bool { return r.prefers(e.txs[a], e.txs[b]) }) })
	e.edge = matrix(n, func(a, b int) bool {
		return 3*weight[a][b] > e.total && (weight[a][b] > weight[b][a] || weight[a][b] == weight[b][a] && a < b)
	})
	e.reach = closure(n, func(a, b int) bool { return e.edge[a][b] })
	due := make([]bool, n)
	for solid, h := range e.txs {
		if 3*e.power(func(r *report) bool { return r.has(h) }) > 2*e.total {
			for a := range n {
				due[a] = due[a] || e.reach[a][solid]
			}
		}
	}
	// The groups form one line, so the later a group, the more transactions lead to it.
	joined := closure(n, func(a, b int) bool { return due[a] && due[b] && !e.edge[b][a] })
	for b, h := range e.txs {
		for a := range n {
			if due[b] && joined[a][b] {
				e.rank[h]++
			}
		}
	}
}

func matrix[T any](n int, cell func(a, b int) T) [][]T {
	rows := make([][]T, n)
	for a := range rows {
		rows[a] = make([]T, n)
		for b := range n {
			rows[a][b] = cell(a, b)
		}
	}
	return rows
}

// closure says which can reach which, by Warshall's algorithm.
func closure(n int, step func(a, b int) bool) [][]bool {
	reach := matrix(n, func(a, b int) bool { return a == b || step(a, b) })
	for via := range n {
		for a := range n {
			for b := 0; b < n && reach[a][via]; b++ {
				reach[a][b] = reach[a][b] || reach[via][b]
			}
		}
	}
	return reach
}
