// Package advice applies the survey's decision matrix to a deployment, and says
// how this chain would carry the recommendation out, or that it cannot.
package advice

import (
	"fmt"

	"github.com/fairorder/fairchain/lab/internal/cost"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// The survey's bounds on a small and a large committee.
const (
	smallCommittee = 20
	largeCommittee = 50
)

// Needs describe a deployment.
type Needs struct {
	Validators int64
	// Clocks says that the validators' clocks are synchronised.
	Clocks         bool
	Permissionless bool
	// Builders says that blocks are built outside the validator set.
	Builders     bool
	ArrivalOrder bool
	LowTraffic   bool
	// Money says that someone gains by running just ahead of a transaction.
	Money bool
}

// Params are the module's three parameters.
type Params struct {
	ArrivalRule ordering.Rule `json:"arrival_rule"`
	Shuffle     bool          `json:"shuffle"`
	Blind       bool          `json:"blind"`
}

// Advice is a recommendation, and how to apply it.
type Advice struct {
	// SurveyRow is the row of the decision matrix, from 1, or 0 if none fits.
	SurveyRow      int      `json:"survey_row"`
	Recommendation string   `json:"recommendation"`
	Reason         string   `json:"reason"`
	Params         Params   `json:"params"`
	Notes          []string `json:"notes"`
	// Config is a fragment of config.yml, and Proposal a command for a live chain.
	Config   string `json:"config"`
	Proposal string `json:"proposal"`
}

// Advise takes the rows from the most constrained down: builders rule out the
// other rows, and public verifiability rules out FIFO. Money overrules them all,
// since the survey does not know of late choice.
func Advise(n Needs) (Advice, error) {
	ratios, err := trafficRatios(n.Validators)
	if err != nil {
		return Advice{}, err
	}
	var a Advice
	switch {
	case n.Builders:
		a = forBuilders()
	case n.Permissionless:
		a = forOpenNetwork(n)
	case !n.ArrivalOrder:
		a = random(n)
	case n.Clocks && (n.LowTraffic || n.Validators > smallCommittee):
		a = timestamps(n, ratios)
	default:
		a = voting(n, ratios)
	}
	if n.Money {
		a = forMoney(n, a)
	} else {
		a.Notes = append(a.Notes, ifMoney(a.Params))
	}
	if n.Validators < 4 {
		a.Notes = append(a.Notes, "Fewer than four equal validators tolerate no faulty one.")
	}
	a.Config, a.Proposal = a.Params.config(), a.Params.proposal()
	return a, nil
}

// trafficRatios uses ten transactions a validator, as both of the survey's examples do.
func trafficRatios(validators int64) (map[string]float64, error) {
	rows, err := cost.Survey(validators, 10*validators).Rows()
	ratios := map[string]float64{}
	for _, row := range rows {
		ratios[row.Name] = row.BytesRatio
	}
	return ratios, err
}

func (p Params) config() string {
	return fmt.Sprintf(`genesis:
  app_state:
    fairorder:
      params:
        arrival_rule: %s
        shuffle: %t
        blind: %t
`, p.ArrivalRule, p.Shuffle, p.Blind)
}

// proposal states all three, since the command leaves an unstated one as it is.
func (p Params) proposal() string {
	flag := func(name string, on bool) string {
		if on {
			return name
		}
		return name + "=false"
	}
	return fmt.Sprintf("fairchaind tx fairorder propose --rule %s %s %s --deposit DEPOSIT --from KEY",
		p.ArrivalRule, flag("--shuffle", p.Shuffle), flag("--blind", p.Blind))
}
