package sim

import (
	"slices"
	"time"

	"github.com/fairorder/fairchain/lab/internal/robust"
)

// Violations checks the final order against the survey's three definitions. It
// reads what really arrived, and nothing that a protocol computed but its groups.
type Violations struct {
	// Batch counts pairs that a share γ received as a, b, with b in an earlier group.
	Batch int `json:"gamma_batch_pairs"`
	// Robust counts f-robust pairs that ran the other way round.
	Robust int `json:"f_robust_pairs"`
	// Permuted says that inside a block, the order is shown not to be a coin toss:
	// by EarlierFirst, or between the victim and its first answer.
	Permuted bool `json:"permuted_order"`
	// EarlierFirst is over disjoint pairs of background transactions in one block.
	EarlierFirst Share `json:"earlier_sent_first"`
}

// A span is when a transaction's arrivals began and ended, and its median's range.
type span struct {
	*record
	first, last time.Duration
	median      robust.Range
}

func (r *run) violations() Violations {
	var v Violations
	v.Batch, v.Robust = r.reversedPairs()
	var answerFirst Share
	for _, c := range r.races {
		if c.sharesBlock() {
			answerFirst.add(c.answers[0].runsBefore(c.victim))
		}
	}
	blocks := map[int][]*record{}
	for _, rec := range r.traffic() {
		blocks[rec.round] = append(blocks[rec.round], rec)
	}
	for _, block := range blocks {
		for i, half := 0, len(block)/2; i < half; i++ {
			v.EarlierFirst.add(block[i].runsBefore(block[half+i]))
		}
	}
	v.Permuted = v.EarlierFirst.rulesOut(0.5) || answerFirst.rulesOut(0.5)
	return v
}

func (r *run) reversedPairs() (batch, fRobust int) {
	spans := r.spans()
	// Once nothing later arrived anywhere before b was everywhere, b has overtaken no more.
	firstFrom := make([]time.Duration, len(spans)+1)
	firstFrom[len(spans)] = 2 * never
	for i, s := range slices.Backward(spans) {
		firstFrom[i] = min(firstFrom[i+1], s.first)
	}
	params := r.Params
	params.TotalPower, _ = r.Power()
	dissent := params.TotalPower - params.GammaPower()
	for i, b := range spans {
		for j := i + 1; firstFrom[j] < b.last+2*r.Skew; j++ {
			a := spans[j]
			if a.group > b.group && r.receivedFirst(a, b, dissent) {
				batch++
			}
			if a.median.Precedes(b.median) {
				fRobust++
			}
		}
	}
	return batch, fRobust
}

// receivedFirst says that all but so much dissenting power received a before b.
func (r *run) receivedFirst(a, b span, dissent int64) bool {
	if a.last < b.first {
		return true
	}
	for v, validator := range r.Validators {
		if a.arrivals[v] >= b.arrivals[v] {
			if dissent -= validator.Power; dissent < 0 {
				return false
			}
		}
	}
	return true
}

// spans lists, in the order of running, what reached every validator.
func (r *run) spans() []span {
	_, faulty := r.Power()
	var spans []span
	stamps := make([]robust.Stamp, len(r.honest))
	for _, tx := range r.order {
		rec := r.records[tx]
		if last := slices.Max(rec.arrivals); last < never {
			for i, v := range r.honest {
				stamps[i] = robust.Stamp{Time: r.clocks.stampMs(v, rec.arrivals[v]), Power: r.Validators[v].Power}
			}
			spans = append(spans, span{rec, slices.Min(rec.arrivals), last, robust.MedianRange(stamps, faulty)})
		}
	}
	return spans
}
