package ordering_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

func ExampleOrder() {
	result, err := ordering.Order(ordering.Median, ordering.Evidence{TotalPower: 4, TxCount: 3, Reports: []ordering.Report{
		{Power: 1, Txs: []int32{1, 0}, TimesMs: []int64{100, 120}, CutoffMs: 200},
		{Power: 1, Txs: []int32{1, 0, 2}, TimesMs: []int64{105, 125, 190}, CutoffMs: 210},
		{Power: 1, Txs: []int32{0, 1}, TimesMs: []int64{110, 115}, CutoffMs: 180},
	}})
	fmt.Println(result.Order, result.TimesMs, result.HorizonMs, err)
	// Output: [1 0] [105 120] 180 <nil>
}

func TestParseRule(t *testing.T) {
	for name, votes := range map[string]bool{"none": false, "median": false, "themis": true, "ranked-pairs": true} {
		rule, err := ordering.ParseRule(name)
		wantEqual(t, []any{string(rule), rule.Votes(), err}, []any{name, votes, nil})
	}
	_, err := ordering.ParseRule("Median")
	wantEqual(t, fmt.Sprint(err), `unknown rule "Median": use none, median, themis or ranked-pairs`)
}

func TestBadEvidenceIsAnError(t *testing.T) {
	for want, spoil := range map[string]func(*ordering.Evidence){
		"total power is 0":          func(e *ordering.Evidence) { e.TotalPower = 0 },
		"total power is 1152":       func(e *ordering.Evidence) { e.TotalPower = math.MaxInt64/8 + 1 },
		"count is -1":               func(e *ordering.Evidence) { e.TxCount = -1 },
		"count is 2147483647":       func(e *ordering.Evidence) { e.TxCount = math.MaxInt32 },
		"report 0 has power -1":     func(e *ordering.Evidence) { e.Reports[0].Power = -1 },
		"report 1 has power 2":      func(e *ordering.Evidence) { e.Reports[1].Power = 2 },
		"report 1 has power 9223":   func(e *ordering.Evidence) { e.Reports[1].Power = math.MaxInt64 },
		"names transaction -1":      func(e *ordering.Evidence) { e.Reports[0].Txs[0] = -1 },
		"names transaction 2, but":  func(e *ordering.Evidence) { e.Reports[0].Txs[0] = 2 },
		"names transaction 1 twice": func(e *ordering.Evidence) { e.Reports[0].Txs[0] = 1 },
	} {
		for _, rule := range allRules {
			e := stamped([]int64{1, 2}, []int64{1, 2})
			spoil(&e)
			if _, err := ordering.Order(rule, e); !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("%s: got %v, want %q", rule, err, want)
			}
		}
	}
	for rule, want := range map[ordering.Rule]string{ordering.None: "gives no order", "": "unknown rule", ordering.Median: "0 times for 2"} {
		if _, err := ordering.Order(rule, ballots("ab")); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v, want %q", rule, err, want)
		}
	}
}
