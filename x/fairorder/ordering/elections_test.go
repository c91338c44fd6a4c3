package ordering_test

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

type publishedElection struct {
	Name    string
	Ballots []struct {
		Count int64
		Order []string
	}
	Order      []string `json:"upstream_order"`
	Winner     string   `json:"upstream_winner"`
	HangsOnTie bool     `json:"tie_break_sensitive"`
}

// givesPublishedResult runs the election with ties going to the earlier name.
func (p publishedElection) givesPublishedResult(t *testing.T, names []string) bool {
	t.Helper()
	e := ordering.Evidence{TxCount: len(names)}
	for _, ballot := range p.Ballots {
		r := ordering.Report{Power: ballot.Count}
		for _, name := range ballot.Order {
			r.Txs = append(r.Txs, int32(slices.Index(names, name)))
		}
		e.Reports, e.TotalPower = append(e.Reports, r), e.TotalPower+r.Power
	}
	var got []string
	for _, tx := range order(t, ordering.RankedPairs, e).Order {
		got = append(got, names[tx])
	}
	return (p.Order == nil || slices.Equal(got, p.Order)) && (p.Winner == "" || got[0] == p.Winner)
}

func TestPublishedElections(t *testing.T) {
	data, err := os.ReadFile("../../../../shared/data/elections/ranked-pairs.json")
	if err != nil {
		t.Skip("the public elections are not beside the repository:", err)
	}
	var elections []publishedElection
	if err := json.Unmarshal(data, &elections); err != nil {
		t.Fatal(err)
	}
	wantEqual(t, len(elections), 9)
	for _, election := range elections {
		const tieBreaks = 100
		names, random, matches := slices.Clone(election.Ballots[0].Order), rand.New(rand.NewPCG(1, 1)), 0
		for range tieBreaks {
			random.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
			if election.givesPublishedResult(t, names) {
				matches++
			}
		}
		if matches == 0 || !election.HangsOnTie && matches < tieBreaks {
			t.Errorf("%s: %d of %d tie-breaks give the published result", election.Name, matches, tieBreaks)
		}
	}
}
