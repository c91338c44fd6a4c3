package ordering_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/fairorder/fairchain/internal/input/netmodel"
	"github.com/fairorder/fairchain/internal/testrig/workload"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

var (
	votingRules = []ordering.Rule{ordering.Themis, ordering.RankedPairs}
	allRules    = []ordering.Rule{ordering.Median, ordering.Themis, ordering.RankedPairs}
)

func order(t testing.TB, rule ordering.Rule, e ordering.Evidence) ordering.Result {
	t.Helper()
	result, err := ordering.Order(rule, e)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func wantEqual(t *testing.T, got, want any, context ...any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%v:\n got %+v\nwant %+v", context, got, want)
	}
}

func wantTwinsAgree(t *testing.T, e ordering.Evidence, context ...any) {
	t.Helper()
	for _, rule := range allRules {
		wantEqual(t, order(t, rule, e), naiveOrder(rule, e), append(context, rule)...)
	}
}

// anyEvidence is valid and nothing more. Few distinct powers and times make ties common.
func anyEvidence(random *rand.Rand) ordering.Evidence {
	times := []int64{math.MinInt64, math.MinInt64 + 1, -3, 0, 1, 2, 3, 4, 5, 6, 5000, math.MaxInt64 - 1, math.MaxInt64}
	validators := 1 + random.IntN(9)
	unit := []int64{1, math.MaxInt64 / 8 / int64(3*validators+2)}[random.IntN(2)]
	e := ordering.Evidence{TotalPower: unit * random.Int64N(2), TxCount: random.IntN(10)}
	for range validators {
		r := ordering.Report{Power: unit * random.Int64N(4), CutoffMs: times[max(random.IntN(len(times)), random.IntN(len(times)))]}
		for _, tx := range random.Perm(e.TxCount)[:max(random.IntN(e.TxCount+1), random.IntN(e.TxCount+1))] {
			r.Txs, r.TimesMs = append(r.Txs, int32(tx)), append(r.TimesMs, times[random.IntN(len(times))])
		}
		e.Reports, e.TotalPower = append(e.Reports, r), e.TotalPower+r.Power
	}
	e.TotalPower = max(e.TotalPower, 1)
	return e
}

func TestRulesAgreeWithTheirTwinsOnAnyEvidence(t *testing.T) {
	for seed := range uint64(4000) {
		wantTwinsAgree(t, anyEvidence(rand.New(rand.NewPCG(seed, 0))), "seed", seed)
	}
}

func TestRulesAgreeWithTheirTwinsOnANetwork(t *testing.T) {
	for seed := range uint64(300) {
		wantTwinsAgree(t, newScene(seed).evidence, "seed", seed)
	}
}

// These sizes span several words of each bit set, and several panels.
func TestRulesAgreeWithTheirTwinsAtSize(t *testing.T) {
	for seed, validators := range []int{7, 130} {
		load := workload.Usual(validators, 170)
		load.Seed, load.Span = uint64(seed), 400*time.Millisecond
		e := load.Evidence()
		for i := range e.Reports {
			r := &e.Reports[i]
			end := len(r.Txs) - 1 - i*7%40
			r.Txs, r.TimesMs, r.CutoffMs = r.Txs[:end], r.TimesMs[:end], r.TimesMs[end]-1
		}
		for _, rule := range votingRules {
			wantEqual(t, order(t, rule, e), naiveOrder(rule, e), validators, rule)
		}
		if validators == 7 {
			wantEqual(t, order(t, ordering.Median, e), naiveMedian(e), validators)
		}
	}
	for _, craft := range workload.Crafts() {
		wantTwinsAgree(t, craft.Evidence(netmodel.Stake(7), 70, 1), craft.Name)
	}
}

// Long reports are merged a window at a time, and here many stamps share a time.
func TestMedianAgreesWithItsTwinOnLongReports(t *testing.T) {
	for seed := range uint64(6) {
		random := rand.New(rand.NewPCG(seed, 0))
		e := ordering.Evidence{TotalPower: 5, TxCount: 400}
		for v := range 5 {
			r := ordering.Report{Power: 1, CutoffMs: 5 + random.Int64N(12)}
			for _, tx := range random.Perm(e.TxCount)[:150+random.IntN(250)] {
				r.Txs, r.TimesMs = append(r.Txs, int32(tx)), append(r.TimesMs, random.Int64N(15))
			}
			if v > 0 {
				slices.Sort(r.TimesMs)
			}
			e.Reports = append(e.Reports, r)
		}
		wantEqual(t, order(t, ordering.Median, e), naiveMedian(e), "seed", seed)
	}
}

func TestRankedPairsIsTheSameWithLittleMemory(t *testing.T) {
	for _, craft := range workload.Crafts() {
		e := craft.Evidence(netmodel.Stake(11), 150, 2)
		result := order(t, ordering.RankedPairs, e)
		wantEqual(t, ordering.RankHolding(e, result.Order, 4), result.Order, craft.Name)
	}
}

func TestTheOrderOfReportsDoesNotMatterAndTheyAreNotChanged(t *testing.T) {
	for seed := range uint64(200) {
		for _, rule := range allRules {
			e := newScene(seed).evidence
			want := order(t, rule, e)
			wantEqual(t, e, newScene(seed).evidence, "seed", seed, rule)
			slices.Reverse(e.Reports)
			wantEqual(t, order(t, rule, e), want, "seed", seed, rule)
		}
	}
}

func FuzzOrder(f *testing.F) {
	f.Add([]byte{3, 1, 2, 9, 0, 1, 2, 255, 1, 9, 2, 1, 0})
	f.Fuzz(func(t *testing.T, data []byte) {
		e := ordering.Evidence{TotalPower: 6, TxCount: 8}
		for chunk := range slices.Chunk(data[:min(len(data), 80)], 8) {
			r := ordering.Report{Power: int64(chunk[0]%5) - 1, CutoffMs: int64(chunk[0] / 16)}
			for _, b := range chunk[1:] {
				if b < 240 {
					r.Txs, r.TimesMs = append(r.Txs, int32(b%10)-1), append(r.TimesMs, int64(b/16))
				}
			}
			e.Reports = append(e.Reports, r)
		}
		if _, err := ordering.Order(ordering.Median, e); err == nil {
			wantTwinsAgree(t, e)
		}
	})
}
