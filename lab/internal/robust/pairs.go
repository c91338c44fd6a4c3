package robust

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/fairorder/fairchain/lab/internal/arrivalfile"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// MaxTxs keeps the list of pairs readable by something.
const MaxTxs = 300

// An Analysis has every pair, in the order that the honest stamps give.
type Analysis struct {
	TotalPower int64  `json:"total_power"`
	MaxFaulty  int64  `json:"max_faulty"`
	Pairs      []Pair `json:"pairs"`
}

// A Pair is robust if the first's latest median is before the second's earliest.
type Pair struct {
	First            string      `json:"first"`
	Second           string      `json:"second"`
	Robust           bool        `json:"robust"`
	FirstLatestMs    json.Number `json:"first_latest_ms"`
	SecondEarliestMs json.Number `json:"second_earliest_ms"`
	// FalseReports, added to the honest ones, do the most against the pair.
	FalseReports []FalseReport `json:"false_reports,omitempty"`
	// Reversed is what the chain's median then makes of it. A pair that is not
	// robust can still hold, by winning a tie.
	Reversed bool `json:"reversed"`
}

// A FalseReport has the form of a report in lab order's input. One stands for all the faulty.
type FalseReport struct {
	Validator string    `json:"validator"`
	Power     int64     `json:"power"`
	Arrivals  []Arrival `json:"arrivals"`
}

// An Arrival is one entry of a false report.
type Arrival struct {
	Tx     string      `json:"tx"`
	TimeMs json.Number `json:"time_ms"`
}

// Analyse takes a file of honest stamps. A negative faultyPower means the power
// that the file leaves out of its total or, if none, the most that n > 3f allows.
func Analyse(file arrivalfile.File, faultyPower int64) (Analysis, error) {
	stamps, honestPower, err := honestStamps(file)
	if err != nil {
		return Analysis{}, err
	}
	most := (honestPower - 1) / 2
	if absent := file.TotalPower - honestPower; faultyPower < 0 && absent > 0 {
		faultyPower = absent
	} else if faultyPower < 0 {
		faultyPower = most
	}
	if faultyPower > most {
		return Analysis{}, fmt.Errorf("a faulty power of %d is a third or more beside the file's honest %d: --max-faulty can be %d at most", faultyPower, honestPower, most)
	}
	honest, err := ordering.Order(ordering.Median, ordering.Evidence{TotalPower: honestPower, TxCount: file.TxCount, Reports: complete(file.Reports)})
	if err != nil {
		return Analysis{}, err
	}
	analysis := Analysis{TotalPower: honestPower + faultyPower, MaxFaulty: faultyPower, Pairs: []Pair{}}
	for i, a := range honest.Order {
		for _, b := range honest.Order[i+1:] {
			pair, err := analysis.judge(file, [2]int32{a, b}, stamps)
			if err != nil {
				return Analysis{}, err
			}
			analysis.Pairs = append(analysis.Pairs, pair)
		}
	}
	return analysis, nil
}

// honestStamps gives each transaction's stamps, in the order of the reports.
func honestStamps(file arrivalfile.File) (stamps [][]Stamp, power int64, err error) {
	switch {
	case file.Untimed != "":
		return nil, 0, fmt.Errorf("%s has no time_ms: add it", file.Untimed)
	case file.TxCount > MaxTxs:
		return nil, 0, fmt.Errorf("there are %d transactions, and every pair is listed: give %d at most", file.TxCount, MaxTxs)
	}
	stamps = make([][]Stamp, file.TxCount)
	for v, r := range file.Reports {
		for i, tx := range r.Txs {
			stamps[tx] = append(stamps[tx], Stamp{r.TimesMs[i], r.Power})
		}
		if tx := slices.IndexFunc(stamps, func(own []Stamp) bool { return len(own) <= v }); tx >= 0 {
			return nil, 0, fmt.Errorf("validator %q has no stamp for %q, and the definition needs every honest one: add it, or leave the transaction out",
				file.Validators[v], file.Txs[tx])
		}
		power += r.Power
	}
	return stamps, power, nil
}

func complete(reports []ordering.Report) []ordering.Report {
	reports = slices.Clone(reports)
	for i := range reports {
		reports[i].CutoffMs = math.MaxInt64
	}
	return reports
}

func (an Analysis) judge(file arrivalfile.File, txs [2]int32, stamps [][]Stamp) (Pair, error) {
	first, second := slices.Clone(stamps[txs[0]]), slices.Clone(stamps[txs[1]])
	a, b := MedianRange(first, an.MaxFaulty), MedianRange(second, an.MaxFaulty)
	pair := Pair{
		First: file.Txs[txs[0]], Second: file.Txs[txs[1]], Robust: a.Precedes(b),
		FirstLatestMs: file.Milliseconds(a.Latest), SecondEarliestMs: file.Milliseconds(b.Earliest),
	}
	if pair.Robust || an.MaxFaulty == 0 {
		return pair, nil
	}
	// The lie stays inside the honest range, where nothing marks it as one.
	early, late := second[0].Time, first[len(first)-1].Time
	pair.FalseReports = []FalseReport{{"faulty", an.MaxFaulty, []Arrival{{pair.Second, file.Milliseconds(early)}, {pair.First, file.Milliseconds(late)}}}}
	reports := []ordering.Report{{Power: an.MaxFaulty, Txs: txs[:], TimesMs: []int64{late, early}}}
	for v, stamp := range stamps[txs[0]] {
		reports = append(reports, ordering.Report{Power: stamp.Power, Txs: txs[:], TimesMs: []int64{stamp.Time, stamps[txs[1]][v].Time}})
	}
	result, err := ordering.Order(ordering.Median, ordering.Evidence{TotalPower: an.TotalPower, TxCount: file.TxCount, Reports: complete(reports)})
	pair.Reversed = err == nil && result.Order[0] == txs[1]
	return pair, err
}
