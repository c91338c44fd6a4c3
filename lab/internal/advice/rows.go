package advice

import (
	"fmt"

	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

const proposerPicks = "Under the rule none the proposer picks each batch, so it can leave a transaction out. An arrival rule, with the same shuffle and blind, closes that gap."

func voting(n Needs, ratios map[string]float64) Advice {
	a := Advice{
		SurveyRow: 1, Recommendation: "FIFO via voting (Themis)", Params: Params{ArrivalRule: ordering.Themis},
		Reason: fmt.Sprintf("Voting follows the order of arrival with no clocks and outvotes a few false reports. In a committee of %d the survey's model puts it at %.1f times the traffic of plain consensus.",
			n.Validators, ratios["themis"]),
		Notes: []string{
			"The survey's voting protocols need n ≥ 4f+1. This chain's run with up to a third faulty, and protect the pairs that honest validators with two thirds of the power agree on.",
			"The rule ranked-pairs gives the same groups, and orders each by its strongest majorities. Prefer it on a wide or busy network, where most of a block is one group.",
		},
	}
	if n.Validators > smallCommittee {
		a.SurveyRow, a.Params.ArrivalRule, a.Recommendation = 0, ordering.RankedPairs, "FIFO via voting (ranked pairs)"
		a.Notes[1] = fmt.Sprintf("The survey has no row for over %d validators without clocks: it would have you synchronise them. This chain names a transaction in a byte or two, which makes voting affordable.", smallCommittee)
	} else if n.LowTraffic {
		a.Notes = append(a.Notes, "The survey's choice for low traffic is timestamping, which needs synchronised clocks.")
	}
	return a
}

func timestamps(n Needs, ratios map[string]float64) Advice {
	return Advice{
		SurveyRow: 2, Recommendation: "FIFO via timestamping (Pompē or Wendy)", Params: Params{ArrivalRule: ordering.Median},
		Reason: fmt.Sprintf("Median timestamps follow the order of arrival cheaply at any size, given synchronised clocks. In a committee of %d the survey's model puts them at %.1f times the traffic of plain consensus, and voting at %.1f.",
			n.Validators, ratios["pompe"], ratios["themis"]),
		Notes: []string{"Faulty validators can swap two transactions whose honest stamps overlap. lab robust shows which."},
	}
}

func random(n Needs) Advice {
	a := Advice{
		SurveyRow: 3, Recommendation: "Random ordering (permutation based)", Params: Params{ArrivalRule: ordering.None, Shuffle: true},
		Reason: "A permutation takes linear time and no clocks, and neither false reports nor delays change the odds inside a block. It promises nothing about which transactions get in.",
		Notes:  []string{proposerPicks, "A sender with k copies beats one victim k times in k+1."},
	}
	if n.Validators <= largeCommittee {
		a.SurveyRow = 0
		a.Notes = append(a.Notes, fmt.Sprintf("The survey gives this advice for over %d validators, and none for fewer. Its reasons hold at any size.", largeCommittee))
	}
	return a
}

func forOpenNetwork(n Needs) Advice {
	a := Advice{
		SurveyRow: 4, Recommendation: "Blind ordering + random permutation", Params: Params{ArrivalRule: ordering.None, Shuffle: true, Blind: true},
		Reason: "Encryption hides the content and anyone can audit the randomness, whereas nobody can check that a reported arrival is true.",
		Notes:  []string{proposerPicks},
	}
	if n.ArrivalOrder {
		a.Notes = append(a.Notes, "This gives up arrival order. To keep it, and trust the validators' reports, use an arrival rule with blind and no shuffle.")
	}
	return a
}

func forBuilders() Advice {
	return Advice{
		SurveyRow: 5, Recommendation: "Blind ordering or TEE-constrained builders", Params: Params{ArrivalRule: ordering.None, Blind: true},
		Reason: "A builder outside consensus cannot be trusted to report arrivals or to include what it sees, so it must be blinded or confined to trusted hardware. Neither has run at production scale.",
		Notes: []string{
			"This chain does not support trusted hardware (TEEs) or outside builders: its own proposers build every block. The parameters give the blind half alone.",
			"Arrival rules are incompatible with outside builders.",
		},
	}
}
