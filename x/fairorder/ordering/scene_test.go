package ordering_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// A scene is what really happened, and the evidence that a hostile proposer
// made of it: unequal stake, liars with under a third of it, reports that end at
// different times, and only as many of them as the proposer cares to keep.
type scene struct {
	random *rand.Rand
	powers []int64
	faulty []bool
	// arrivals[v][tx] is when v really received tx.
	arrivals [][]int64
	evidence ordering.Evidence
}

func newScene(seed uint64) *scene {
	s := &scene{random: rand.New(rand.NewPCG(seed, 1))}
	s.evidence.TxCount = 2 + s.random.IntN(7)
	largest := []int64{1, 3, 100}[s.random.IntN(3)]
	for range 4 + s.random.IntN(9) {
		s.powers = append(s.powers, 1+s.random.Int64N(largest))
		s.evidence.TotalPower += s.powers[len(s.powers)-1]
	}
	sent, spread := s.times(nil, 100), 1+s.random.Int64N(120)
	var faultyPower int64
	allowance := s.evidence.TotalPower / []int64{1, 1, 2}[s.random.IntN(3)]
	for _, power := range s.powers {
		faulty := 3*(faultyPower+power) < allowance
		if faulty {
			faultyPower += power
		}
		s.faulty, s.arrivals = append(s.faulty, faulty), append(s.arrivals, s.times(sent, spread))
	}
	s.collect(nil, 0)
	return s
}

// times gives each transaction a time up to spread after its base.
func (s *scene) times(base []int64, spread int64) []int64 {
	times := make([]int64, s.evidence.TxCount)
	copy(times, base)
	for tx := range times {
		times[tx] += s.random.Int64N(spread)
	}
	return times
}

// collect makes a block's evidence about the transactions that have not run.
// Honest reports reach to about fromMs or beyond.
func (s *scene) collect(run []int32, fromMs int64) {
	s.evidence.Reports = nil
	kept := s.evidence.TotalPower
	for _, v := range s.random.Perm(len(s.powers)) {
		if !s.faulty[v] && 3*(kept-s.powers[v]) > 2*s.evidence.TotalPower && s.random.IntN(3) > 0 {
			kept -= s.powers[v]
			continue
		}
		r := s.honest(v, fromMs+s.random.Int64N(250))
		if s.faulty[v] {
			r = s.lie(v)
		}
		for i := len(r.Txs) - 1; i >= 0; i-- {
			if slices.Contains(run, r.Txs[i]) {
				r.Txs, r.TimesMs = slices.Delete(r.Txs, i, i+1), slices.Delete(r.TimesMs, i, i+1)
			}
		}
		s.evidence.Reports = append(s.evidence.Reports, r)
	}
}

func (s *scene) honest(v int, cutoffMs int64) ordering.Report {
	r := ordering.Report{Power: s.powers[v], CutoffMs: cutoffMs}
	for tx, at := range s.arrivals[v] {
		if at <= cutoffMs {
			r.Txs = append(r.Txs, int32(tx))
		}
	}
	slices.SortStableFunc(r.Txs, func(a, b int32) int { return cmp.Compare(s.arrivals[v][a], s.arrivals[v][b]) })
	for _, tx := range r.Txs {
		r.TimesMs = append(r.TimesMs, s.arrivals[v][tx])
	}
	return r
}

// lie turns the truth round, hides its early part, or invents.
func (s *scene) lie(v int) ordering.Report {
	r := s.honest(v, math.MaxInt64)
	slices.Reverse(r.Txs)
	switch s.random.IntN(4) {
	case 0:
		r.TimesMs, r.CutoffMs = s.times(nil, 300), s.random.Int64N(400)
		s.random.Shuffle(len(r.Txs), func(i, j int) { r.Txs[i], r.Txs[j] = r.Txs[j], r.Txs[i] })
	case 1:
		for i := range r.TimesMs {
			r.TimesMs[i] = math.MinInt64
		}
		r.Txs, r.TimesMs = r.Txs[:len(r.Txs)/2], r.TimesMs[:len(r.Txs)/2]
	case 2:
		for i := range r.TimesMs {
			r.TimesMs[i] = int64(2*i-len(r.Txs)) * 1000
		}
	}
	return r
}

// honestTimes lists when the honest validators received tx, earliest first.
func (s *scene) honestTimes(tx int32) []int64 {
	var times []int64
	for v, arrivals := range s.arrivals {
		if !s.faulty[v] {
			times = append(times, arrivals[tx])
		}
	}
	slices.Sort(times)
	return times
}

// pairs calls visit with every two transactions, both ways round.
func (s *scene) pairs(visit func(a, b int32)) {
	for a := range int32(s.evidence.TxCount) {
		for b := range int32(s.evidence.TxCount) {
			if a != b {
				visit(a, b)
			}
		}
	}
}
