package protocol

import (
	"cmp"
	"slices"

	"github.com/bits-and-blooms/bitset"
)

var streamingSpec = Spec{
	Name: "streaming-ranked-pairs", Family: Voting, ReadsReports: true, needsEveryReport: true,
	New: stateless(streamingRankedPairs),
}

// streamingRankedPairs outputs as much of ranked pairs as no later arrival can
// change. Its vertices are the transactions in all lists, and one for the future.
func streamingRankedPairs(p Params, round Round) Output {
	all := newLists(round, everyTx)
	inAll := func(tx int32) bool { return all.count[all.number[tx]] == p.TotalPower }
	l := newLists(round, inAll)
	s := newStream(l, p.TotalPower)
	for _, r := range round.Reports {
		outside := false
		for _, tx := range r.Txs {
			if outside = outside || !inAll(tx) && r.Power > 0; outside && inAll(tx) {
				s.possible[s.future].Set(uint(l.number[tx]))
			}
		}
	}
	for _, pair := range s.byFallingWeight() {
		s.consider(pair[0], pair[1])
	}
	return Output{Groups: l.named(inSequence(s.cleanPrefix()).Groups)}
}

type stream struct {
	w      [][]int64
	future uint
	// decided holds each vertex's decided edges, and possible its undecided ones too.
	decided, possible []*bitset.BitSet
	// after[a] and before[a] are what every list puts after and before a.
	after, before []*bitset.BitSet
	// unvisited and frontier are leadsBack's scratch space.
	unvisited, frontier *bitset.BitSet
}

func newStream(l lists, totalPower int64) stream {
	future := uint(len(l.txs))
	sets := func() (rows []*bitset.BitSet) {
		for range future + 1 {
			rows = append(rows, bitset.New(future+1))
		}
		return rows
	}
	s := stream{l.weights(), future, sets(), sets(), sets(), sets(), bitset.New(future + 1), bitset.New(future + 1)}
	for a := range future {
		s.possible[a].Set(future)
		for b := range future {
			s.after[a].SetTo(b, s.w[a][b] == totalPower)
			s.before[a].SetTo(b, s.w[b][a] == totalPower)
		}
	}
	return s
}

func (s stream) byFallingWeight() (pairs [][2]uint) {
	for a := range s.future {
		for b := range s.future {
			if s.w[a][b] > 0 {
				pairs = append(pairs, [2]uint{a, b})
			}
		}
	}
	slices.SortFunc(pairs, func(p, q [2]uint) int {
		return cmp.Or(cmp.Compare(s.w[q[0]][q[1]], s.w[p[0]][p[1]]), slices.Compare(p[:], q[:]))
	})
	return pairs
}

func (s stream) consider(a, b uint) {
	if s.leadsBack(s.decided, a, b) {
		return
	}
	s.decided[a].SetTo(b, !s.leadsBack(s.possible, a, b))
	s.possible[a].Set(b)
}

// leadsBack looks for a path from b to a. None that stands can pass through
// what every list puts after a or before b.
func (s stream) leadsBack(edges []*bitset.BitSet, a, b uint) bool {
	if edges[b].Test(a) {
		return true
	}
	s.unvisited.SetAll().InPlaceDifference(s.after[a])
	s.unvisited.InPlaceDifference(s.before[b])
	s.frontier.ClearAll()
	for at, more := b, true; more; at, more = s.frontier.NextSet(0) {
		if edges[at].Test(a) {
			return true
		}
		s.frontier.InPlaceUnion(edges[at])
		s.frontier.InPlaceIntersection(s.unvisited.Clear(at))
	}
	return false
}

// cleanPrefix takes transactions for as long as one has no edge from the rest or
// from the future. Such a one is clean: an undecided edge needs a path back.
func (s stream) cleanPrefix() (order []int32) {
	incoming := make([]int, s.future+1)
	for a := range s.future + 1 {
		for b := range s.possible[a].EachSet() {
			incoming[b]++
		}
	}
	for {
		first := slices.Index(incoming[:s.future], 0)
		if first < 0 {
			return order
		}
		order, incoming[first] = append(order, int32(first)), -1
		for b := range s.possible[first].EachSet() {
			incoming[b]--
		}
	}
}
