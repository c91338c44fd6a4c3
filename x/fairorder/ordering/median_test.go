package ordering_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// stamped gives complete reports of equal power, where times[v][tx] is v's stamp.
func stamped(times ...[]int64) ordering.Evidence {
	s := scene{powers: slices.Repeat([]int64{1}, len(times)), arrivals: times}
	e := ordering.Evidence{TotalPower: int64(len(times)), TxCount: len(times[0])}
	for v := range times {
		e.Reports = append(e.Reports, s.honest(v, math.MaxInt64))
	}
	return e
}

func TestSurveyThreeNodeTable(t *testing.T) {
	const threeOClock = 180
	result := order(t, ordering.Median, stamped([]int64{180, 181}, []int64{182, 183}, []int64{184, 185}))
	wantEqual(t, result.Order, []int32{0, 1})
	wantEqual(t, result.TimesMs, []int64{threeOClock + 2, threeOClock + 3})

	result = order(t, ordering.Median, stamped([]int64{180, 181}, []int64{183, 182}, []int64{184, 185}))
	wantEqual(t, result.Order, []int32{1, 0}, "the node that holds the median can swap them")
}

func TestSurveyOneFaultyNodeOfFourSwapsOverlappingStamps(t *testing.T) {
	result := order(t, ordering.Median, stamped([]int64{100, 103}, []int64{105, 108}, []int64{110, 113}, []int64{200, 0}))
	wantEqual(t, result.Order, []int32{1, 0})
	wantEqual(t, result.TimesMs, []int64{103, 105})
}

func TestMedianFollowsTheShrinkingSetOfReports(t *testing.T) {
	report := func(power, cutoffMs int64, txs ...int32) ordering.Report {
		return ordering.Report{Power: power, CutoffMs: cutoffMs, Txs: txs, TimesMs: slices.Repeat([]int64{10}, len(txs))}
	}
	// At 10, transaction 0 has half, which it loses at 21. Transaction 1 has four
	// tenths, which is half only from 21, when nobody stamps anything.
	result := order(t, ordering.Median, ordering.Evidence{TotalPower: 10, TxCount: 3, Reports: []ordering.Report{
		report(2, 20, 0), report(3, 90, 0, 2), report(4, 50, 1), report(1, 99),
	}})
	wantEqual(t, result, ordering.Result{Order: []int32{0, 1}, TimesMs: []int64{10, 21}, HorizonMs: 50, HasHorizon: true})
}

// g2Violations runs scenes block by block, and counts the pairs that G2 covers
// and how many of them the rule reverses, within a block or across blocks.
func g2Violations(rule func(ordering.Evidence) []int32) (covered, reversed int) {
	for seed := range uint64(5000) {
		s := newScene(seed)
		var run []int32
		for block := range int64(4) {
			s.collect(run, 40*block)
			run = append(run, rule(s.evidence)...)
		}
		s.pairs(func(a, b int32) {
			if slices.Max(s.honestTimes(a)) >= slices.Min(s.honestTimes(b)) || !slices.Contains(run, b) {
				return
			}
			if covered++; !slices.Contains(run[:slices.Index(run, b)], a) {
				reversed++
			}
		})
	}
	return covered, reversed
}

func TestG2(t *testing.T) {
	covered, reversed := g2Violations(func(e ordering.Evidence) []int32 { return order(t, ordering.Median, e).Order })
	if covered < 10_000 || reversed > 0 {
		t.Fatalf("%d of %d covered pairs were reversed", reversed, covered)
	}
}

// plainMedian is the obvious rule: once over two thirds of the power reports a
// transaction, take the median of those reports.
func plainMedian(e ordering.Evidence) []int32 {
	var due []int32
	medians := map[int32]int64{}
	for tx := range int32(e.TxCount) {
		holders := e
		holders.Reports = slices.DeleteFunc(slices.Clone(e.Reports), func(r ordering.Report) bool { return !slices.Contains(r.Txs, tx) })
		power := powerOf(holders, func(ordering.Report) bool { return true })
		if 3*power <= 2*e.TotalPower {
			continue
		}
		timeIn := func(r ordering.Report) int64 { return r.TimesMs[slices.Index(r.Txs, tx)] }
		due, medians[tx] = append(due, tx), math.MaxInt64
		for _, r := range holders.Reports {
			if 2*powerOf(holders, func(other ordering.Report) bool { return timeIn(other) <= timeIn(r) }) >= power {
				medians[tx] = min(medians[tx], timeIn(r))
			}
		}
	}
	slices.SortStableFunc(due, func(a, b int32) int { return cmp.Compare(medians[a], medians[b]) })
	return due
}

func TestG2FailsUnderAPlainMedianOverWhoeverReported(t *testing.T) {
	if covered, reversed := g2Violations(plainMedian); reversed == 0 {
		t.Fatalf("none of %d covered pairs was reversed, so TestG2 proves little", covered)
	}
}

// With every honest report present and complete, the faulty can move a median
// only by their own power: the survey's f-robust order, weighted.
func TestFRobustPairsKeepTheirOrder(t *testing.T) {
	covered := 0
	for seed := range uint64(3000) {
		s := newScene(seed)
		honest, total := ordering.Evidence{}, s.evidence.TotalPower
		s.evidence.Reports = nil
		for v, faulty := range s.faulty {
			if faulty {
				s.evidence.Reports = append(s.evidence.Reports, s.lie(v))
			} else {
				honest.Reports = append(honest.Reports, s.honest(v, math.MaxInt64))
			}
		}
		s.evidence.Reports = append(s.evidence.Reports, honest.Reports...)
		faultyPower := total - powerOf(honest, func(ordering.Report) bool { return true })
		by := func(tx int32, timeMs int64) int64 {
			return powerOf(honest, func(r ordering.Report) bool { return r.TimesMs[slices.Index(r.Txs, tx)] <= timeMs })
		}
		run := order(t, ordering.Median, s.evidence).Order
		s.pairs(func(a, b int32) {
			if slices.ContainsFunc(s.honestTimes(a), func(at int64) bool { return 2*by(a, at) >= total && 2*(by(b, at)+faultyPower) < total }) {
				if covered++; slices.Index(run, a) > slices.Index(run, b) {
					t.Fatalf("seed %d: %d ran ahead of %d", seed, b, a)
				}
			}
		})
	}
	if covered < 10_000 {
		t.Fatalf("only %d pairs were f-robust", covered)
	}
}
