package protocol

import (
	"cmp"
	"maps"
	"slices"

	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// lists are a round's reports with the transactions renumbered from 0 by hash,
// so that the lower number wins a tie.
type lists struct {
	txs     []int32
	number  map[int32]int32
	reports []ordering.Report
	// count is the power of the lists that hold each transaction.
	count []int64
}

func everyTx(int32) bool { return true }

func newLists(round Round, keep func(tx int32) bool) lists {
	l := lists{number: map[int32]int32{}}
	for _, r := range round.Reports {
		for _, tx := range r.Txs {
			if keep(tx) {
				l.number[tx] = 0
			}
		}
	}
	l.txs = slices.SortedFunc(maps.Keys(l.number), func(a, b int32) int {
		return cmp.Or(cmp.Compare(round.Txs[a].Hash, round.Txs[b].Hash), cmp.Compare(a, b))
	})
	for a, tx := range l.txs {
		l.number[tx] = int32(a)
	}
	l.count = make([]int64, len(l.txs))
	for _, r := range round.Reports {
		list := ordering.Report{Power: r.Power, CutoffMs: r.CutoffMs, Txs: make([]int32, 0, len(r.Txs)), TimesMs: make([]int64, 0, len(r.Txs))}
		for i, tx := range r.Txs {
			if a, kept := l.number[tx]; kept {
				list.Txs, list.TimesMs = append(list.Txs, a), append(list.TimesMs, r.TimesMs[i])
				l.count[a] += r.Power
			}
		}
		l.reports = append(l.reports, list)
	}
	return l
}

// weights gives W(a,b): the power of the lists that hold a, and lack b or hold it later.
func (l lists) weights() [][]int64 {
	w := make([][]int64, len(l.txs))
	for a := range w {
		w[a] = slices.Repeat(l.count[a:a+1], len(w))
		w[a][a] = 0
	}
	for _, r := range l.reports {
		for i, a := range r.Txs {
			for _, b := range r.Txs[:i] {
				w[a][b] -= r.Power
			}
		}
	}
	return w
}

// named turns numbers back into the round's transactions.
func (l lists) named(groups [][]int32) [][]int32 {
	named := make([][]int32, len(groups))
	for i, group := range groups {
		for _, a := range group {
			named[i] = append(named[i], l.txs[a])
		}
	}
	return named
}
