package ordering_test

import (
	"cmp"
	"math"
	"slices"

	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// The naive twins follow the specification word for word, and share no code
// with the rules.

func powerOf(e ordering.Evidence, counts func(ordering.Report) bool) (power int64) {
	for _, r := range e.Reports {
		if counts(r) {
			power += r.Power
		}
	}
	return power
}

func naiveMedian(e ordering.Evidence) ordering.Result {
	// Nothing changes between these times.
	var times []int64
	for _, r := range e.Reports {
		times = append(append(times, r.TimesMs...), r.CutoffMs, min(r.CutoffMs, math.MaxInt64-1)+1)
	}
	slices.Sort(times)
	var result ordering.Result
	for _, t := range slices.Compact(times) {
		active := powerOf(e, func(r ordering.Report) bool { return r.CutoffMs >= t })
		if 3*active <= 2*e.TotalPower {
			break
		}
		result.HorizonMs, result.HasHorizon = t, true
		for tx := range int32(e.TxCount) {
			stamped := powerOf(e, func(r ordering.Report) bool {
				i := slices.Index(r.Txs, tx)
				return r.CutoffMs >= t && i >= 0 && r.TimesMs[i] <= t
			})
			if 2*stamped >= active && !slices.Contains(result.Order, tx) {
				result.Order, result.TimesMs = append(result.Order, tx), append(result.TimesMs, t)
			}
		}
	}
	return result
}

// An election is the whole table of W.
type election struct {
	ordering.Evidence
	w [][]int64
}

func newElection(e ordering.Evidence) election {
	w := table[int64](e.TxCount)
	for _, r := range e.Reports {
		passed := make([]bool, e.TxCount)
		for _, a := range r.Txs {
			passed[a] = true
			for b := range passed {
				if !passed[b] {
					w[a][b] += r.Power
				}
			}
		}
	}
	return election{e, w}
}

func table[T any](n int) [][]T {
	rows := make([][]T, n)
	for i := range rows {
		rows[i] = make([]T, n)
	}
	return rows
}

func (e election) beats(a, b int32) bool {
	return e.w[a][b] > e.w[b][a] || e.w[a][b] == e.w[b][a] && a < b
}

func (e election) edge(a, b int32) bool { return e.beats(a, b) && 3*e.w[a][b] > e.TotalPower }

func (e election) all() []int32 {
	txs := make([]int32, e.TxCount)
	for i := range txs {
		txs[i] = int32(i)
	}
	return txs
}

// paths says which of txs can reach which, by Warshall's algorithm.
func (e election) paths(txs []int32, joined func(a, b int32) bool) [][]bool {
	reach := table[bool](e.TxCount)
	for _, a := range txs {
		for _, b := range txs {
			reach[a][b] = a == b || joined(a, b)
		}
	}
	for _, via := range txs {
		for _, a := range txs {
			for _, b := range txs {
				reach[a][b] = reach[a][b] || reach[a][via] && reach[via][b]
			}
		}
	}
	return reach
}

func (e election) due() []int32 {
	solids := slices.DeleteFunc(e.all(), func(tx int32) bool {
		return 3*powerOf(e.Evidence, func(r ordering.Report) bool { return slices.Contains(r.Txs, tx) }) <= 2*e.TotalPower
	})
	reach := e.paths(e.all(), e.edge)
	return slices.DeleteFunc(e.all(), func(a int32) bool {
		return !slices.ContainsFunc(solids, func(solid int32) bool { return reach[a][solid] })
	})
}

func naiveVotes(rule ordering.Rule, evidence ordering.Evidence) ordering.Result {
	e := newElection(evidence)
	due := e.due()
	reach := e.paths(due, func(a, b int32) bool { return !e.edge(b, a) })
	var result ordering.Result
	for rest := e.lineUp(due); len(rest) > 0; {
		head := rest[slices.IndexFunc(rest, func(a int32) bool {
			return !slices.ContainsFunc(rest, func(b int32) bool { return !reach[a][b] })
		})]
		group := slices.DeleteFunc(slices.Clone(rest), func(a int32) bool { return !reach[a][head] })
		rest = slices.DeleteFunc(rest, func(a int32) bool { return reach[a][head] })
		if rule == ordering.Themis {
			group = e.path(group)
		} else {
			group = e.rankedPairs(group)
		}
		result.Order, result.Groups = append(result.Order, group...), append(result.Groups, group)
	}
	return result
}

func (e election) lineUp(due []int32) []int32 {
	reported := powerOf(e.Evidence, func(ordering.Report) bool { return true })
	half, third := map[int32]int{}, map[int32]int{}
	held := map[int32]int64{}
	for position := range due {
		for _, r := range e.Reports {
			if txs := slices.DeleteFunc(slices.Clone(r.Txs), func(tx int32) bool {
				_, isDue := slices.BinarySearch(due, tx)
				return !isDue
			}); position < len(txs) {
				held[txs[position]] += r.Power
			}
		}
		for _, tx := range due {
			if 2*held[tx] <= reported {
				half[tx]++
			}
			if 3*held[tx] <= e.TotalPower {
				third[tx]++
			}
		}
	}
	return slices.SortedFunc(slices.Values(due), func(a, b int32) int {
		return cmp.Or(half[a]-half[b], third[a]-third[b], int(a-b))
	})
}

func (e election) path(group []int32) []int32 {
	var path []int32
	for _, a := range group {
		at := len(path)
		for at > 0 && e.beats(a, path[at-1]) {
			at--
		}
		path = slices.Insert(path, at, a)
	}
	return path
}

func (e election) rankedPairs(group []int32) []int32 {
	var pairs [][2]int32
	for _, a := range group {
		for _, b := range group {
			if e.beats(a, b) {
				pairs = append(pairs, [2]int32{a, b})
			}
		}
	}
	slices.SortFunc(pairs, func(p, q [2]int32) int {
		return cmp.Or(cmp.Compare(e.w[q[0]][q[1]], e.w[p[0]][p[1]]), cmp.Compare(e.w[p[1]][p[0]], e.w[q[1]][q[0]]),
			slices.Compare(p[:], q[:]))
	})
	locked := make([][]int32, e.TxCount)
	for _, p := range pairs {
		if !leadsTo(locked, p[1], p[0], make([]bool, e.TxCount)) {
			locked[p[0]] = append(locked[p[0]], p[1])
		}
	}
	return slices.SortedFunc(slices.Values(group), func(a, b int32) int {
		if leadsTo(locked, a, b, make([]bool, e.TxCount)) {
			return -1
		}
		return 1
	})
}

func leadsTo(edges [][]int32, from, to int32, seen []bool) bool {
	seen[from] = true
	return from == to || slices.ContainsFunc(edges[from], func(next int32) bool {
		return !seen[next] && leadsTo(edges, next, to, seen)
	})
}

func naiveOrder(rule ordering.Rule, e ordering.Evidence) ordering.Result {
	if rule == ordering.Median {
		return naiveMedian(e)
	}
	return naiveVotes(rule, e)
}
