package protocol

import (
	"maps"
	"slices"
)

var rashnuSpec = Spec{
	Name: "rashnu", Family: Voting, Model: true, HasGamma: true, HasMaxFaulty: true, ReadsReports: true,
	Needs: "read and write sets",
	New:   func(p Params) Protocol { return rashnu{p, map[int]*themis{}} },
}

// rashnu is Themis on only the pairs that conflict. Here each transaction
// writes one key, so the graph falls apart into one for each key.
type rashnu struct {
	params Params
	byKey  map[int]*themis
}

func (r rashnu) Decide(round Round) (Output, error) {
	for _, report := range round.Reports {
		for _, tx := range report.Txs {
			if key := round.Txs[tx].Key; r.byKey[key] == nil {
				r.byKey[key] = newThemis(r.params)
			}
		}
	}
	var output Output
	for _, key := range slices.Sorted(maps.Keys(r.byKey)) {
		l := newLists(round, func(tx int32) bool { return round.Txs[tx].Key == key })
		output.Groups = append(output.Groups, r.byKey[key].step(l)...)
	}
	return output, nil
}
