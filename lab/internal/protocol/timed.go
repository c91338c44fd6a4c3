package protocol

import (
	"cmp"
	"math"
	"slices"
)

// A stamp is one report's time for a transaction.
type stamp struct {
	timeMs, power int64
	rank          int
}

// A timing gives a transaction's sort key, its agreed time first, from its
// stamps in order of time. It gives nil while they are too few.
type timing func(p Params, round Round, tx int32, stamps []stamp) []int64

// timedRule is what the timestamp protocols share. A transaction's time is
// fixed once, and it is output when nothing can still be owed a place ahead of it.
type timedRule struct {
	params Params
	timing timing
	keys   map[int32][]int64
}

func timed(t timing) func(Params) Protocol {
	return func(p Params) Protocol { return timedRule{p, t, map[int32][]int64{}} }
}

func (r timedRule) Decide(round Round) (Output, error) {
	limitMs, ok := horizon(round, r.params.quorum())
	if !ok {
		return Output{}, nil
	}
	for tx, stamps := range stampsOf(round) {
		if r.keys[tx] != nil {
			continue
		}
		if key := r.timing(r.params, round, tx, stamps); key != nil {
			r.keys[tx] = key
		} else if powerOf(stamps) > r.params.MaxFaulty {
			// Every honest node may have it by then, which would put it first.
			limitMs = min(limitMs, stamps[reaching(stamps, r.params.MaxFaulty+1)].timeMs)
		}
	}
	return release(round, r.keys, limitMs), nil
}

// release outputs, and forgets, the transactions whose time is up to limitMs.
func release(round Round, keys map[int32][]int64, limitMs int64) Output {
	var due []int32
	for tx, key := range keys {
		if key[0] <= limitMs {
			due = append(due, tx)
		}
	}
	slices.SortFunc(due, func(a, b int32) int {
		return cmp.Or(slices.Compare(keys[a], keys[b]), cmp.Compare(round.Txs[a].Hash, round.Txs[b].Hash), cmp.Compare(a, b))
	})
	output := inSequence(due)
	output.TimesMs = map[int32]int64{}
	for _, tx := range due {
		output.TimesMs[tx] = keys[tx][0]
		delete(keys, tx)
	}
	return output
}

// horizon is the latest time that a quorum has reported up to.
func horizon(round Round, quorum int64) (int64, bool) {
	var power int64
	for _, r := range slices.SortedFunc(slices.Values(round.Reports), func(a, b Report) int { return cmp.Compare(b.CutoffMs, a.CutoffMs) }) {
		if power += r.Power; power >= quorum {
			return r.CutoffMs, true
		}
	}
	return math.MinInt64, false
}

func stampsOf(round Round) map[int32][]stamp {
	stamps := map[int32][]stamp{}
	for _, r := range round.Reports {
		for i, tx := range r.Txs {
			if r.Power > 0 && r.TimesMs[i] <= r.CutoffMs {
				stamps[tx] = append(stamps[tx], stamp{r.TimesMs[i], r.Power, r.Rank})
			}
		}
	}
	for _, own := range stamps {
		slices.SortFunc(own, byTime)
	}
	return stamps
}

func byTime(a, b stamp) int { return cmp.Or(cmp.Compare(a.timeMs, b.timeMs), a.rank-b.rank) }

func powerOf(stamps []stamp) (power int64) {
	for _, s := range stamps {
		power += s.power
	}
	return power
}

// reaching gives the index at which the stamps' power reaches a sum, or -1.
func reaching(stamps []stamp, power int64) int {
	return slices.IndexFunc(stamps, func(s stamp) bool {
		power -= s.power
		return power <= 0
	})
}
