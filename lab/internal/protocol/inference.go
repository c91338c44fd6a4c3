package protocol

import (
	"maps"
	"slices"
)

var inferenceSpec = Spec{
	Name: "inference", Family: Timestamp, Model: true, HasMaxFaulty: true, ReadsReports: true, ReadsPredictions: true,
	Needs: "the senders' predictions",
	New:   func(p Params) Protocol { return inference{p, map[int32]map[int]stamp{}, map[int32][]int64{}} },
}

// inference is timestamping as in Lyra. The sender predicts when each node will
// stamp its transaction, and a node accepts if its own stamp is within λ of
// that. The position is the (n−f)-th prediction. A transaction that n−f have not
// accepted by its last prediction plus λ is rejected.
type inference struct {
	params Params
	// open holds the accepted predictions of each undecided transaction, by validator.
	open      map[int32]map[int]stamp
	positions map[int32][]int64
}

func (f inference) Decide(round Round) (Output, error) {
	f.collect(round)
	horizonMs, ok := horizon(round, f.params.quorum())
	if !ok {
		return Output{}, nil
	}
	limitMs := horizonMs - f.params.ToleranceMs
	var rejected []int32
	for tx, byValidator := range f.open {
		accepted, predicted := slices.SortedFunc(maps.Values(byValidator), byTime), round.Txs[tx].PredictedMs
		if last := reaching(accepted, f.params.quorum()); last >= 0 {
			f.positions[tx] = []int64{accepted[last].timeMs}
			delete(f.open, tx)
		} else if slices.Max(predicted)+f.params.ToleranceMs < horizonMs {
			rejected = append(rejected, tx)
			delete(f.open, tx)
		} else {
			limitMs = min(limitMs, slices.Min(predicted))
		}
	}
	output := release(round, f.positions, limitMs)
	output.Rejected = slices.Sorted(slices.Values(rejected))
	return output, nil
}

func (f inference) collect(round Round) {
	for _, r := range round.Reports {
		for i, tx := range r.Txs {
			if f.positions[tx] != nil {
				continue
			}
			if f.open[tx] == nil {
				f.open[tx] = map[int]stamp{}
			}
			predictedMs := round.Txs[tx].PredictedMs[r.Validator]
			if max(r.TimesMs[i]-predictedMs, predictedMs-r.TimesMs[i]) <= f.params.ToleranceMs {
				f.open[tx][r.Validator] = stamp{predictedMs, r.Power, r.Validator}
			}
		}
	}
}
