package sim

import (
	"time"

	"github.com/fairorder/fairchain/lab/internal/protocol"
)

// Verdicts on what a capability does to a family.
const (
	// Addressed: it gains the attacker nothing.
	Addressed = "addressed"
	// Partial: it gains only in races outside the family's promise.
	Partial = "partial"
	// Vulnerable: it gains in the races that the promise is about, or leaves none of them.
	Vulnerable = "vulnerable"
)

// A Cell is one entry of the survey's adversary table, found by simulation.
type Cell struct {
	Family     string `json:"family"`
	Protocol   string `json:"protocol"`
	Capability string `json:"capability"`
	// Survey is the cell as printed, which takes no part in the verdict.
	Survey  string `json:"survey"`
	Verdict string `json:"verdict"`
	Agrees  bool   `json:"agrees"`
	// Open races favour the attacker. Covered ones meet the family's condition.
	Open    Contest `json:"open_races"`
	Covered Contest `json:"covered_races"`
}

// A Contest sets a capability's best attack beside a plain race.
type Contest struct {
	Without Share `json:"without"`
	With    Share `json:"with"`
}

var (
	capabilities = []struct {
		name    string
		attacks []string
	}{
		{"false reports", []string{"false-reports"}},
		{"suppression", []string{"suppression"}},
		{"scheduling", []string{"scheduling", "condorcet"}},
	}
	// contestAttacks are the plain race, then each capability's attacks in turn.
	contestAttacks = []string{"race", "false-reports", "suppression", "scheduling", "condorcet"}

	families = []struct {
		name, protocol string
		survey         []string
	}{
		{"FIFO voting", "themis-paper", []string{"partial", "not addressed", "vulnerable"}},
		{"FIFO timestamping", "pompe", []string{"partial", "not addressed", "tolerant"}},
		{"random ordering", "none+shuffle", []string{"addressed", "not addressed", "addressed"}},
		{"blind ordering", "median+blind", []string{"partial", "not addressed", "partial"}},
	}
	surveyMeans = map[string]string{
		"addressed": Addressed, "tolerant": Addressed, "partial": Partial, "vulnerable": Vulnerable, "not addressed": Vulnerable,
	}
)

// AdversaryTable simulates each family against each capability.
func AdversaryTable(s Scenario, progress Progress) ([]Cell, error) {
	var jobs []job
	for _, family := range families {
		spec, err := protocol.Find(family.protocol)
		if err != nil {
			return nil, err
		}
		for _, name := range contestAttacks {
			attack, err := FindAttack(name)
			if err != nil {
				return nil, err
			}
			jobs = append(jobs, job{s.open(), spec, attack}, job{s.covered(spec), spec, attack})
		}
	}
	results, err := runAll(jobs, progress)
	if err != nil {
		return nil, err
	}
	open, covered := map[[2]string]Share{}, map[[2]string]Share{}
	for i := 0; i < len(jobs); i += 2 {
		key := [2]string{results[i].Protocol, results[i].Attack}
		if open[key], covered[key] = results[i].Success, results[i+1].Success; jobs[i].spec.Family == protocol.Random {
			covered[key] = results[i+1].SameBlockSuccess
		}
	}
	return cells(open, covered), nil
}

// open gives the attacker a fast network and sight of encrypted victims, so that
// honest nodes disagree about many races.
func (s Scenario) open() Scenario {
	s.Attacker.Speed, s.Attacker.Recognises = 3, true
	return s
}

// covered meets a family's condition. Under FIFO the answer is sent when even a
// delayed victim is everywhere. Under blind ordering the victim cannot be told.
// Under random ordering the two share a block, which is picked out afterwards.
func (s Scenario) covered(spec protocol.Spec) Scenario {
	s.Attacker.Recognises = false
	if !spec.Blind && spec.Family != protocol.Random {
		var slowest time.Duration
		for origin := range s.Validators {
			for _, at := range s.arrivals(journey{origin: origin, steady: true}) {
				slowest = max(slowest, at)
			}
		}
		s.Attacker.Reaction = slowest + s.Attacker.Hold + 2*s.Skew + 10*s.Jitter
	}
	return s
}

func cells(open, covered map[[2]string]Share) []Cell {
	var table []Cell
	for _, family := range families {
		for i, capability := range capabilities {
			cell := Cell{
				Family: family.name, Protocol: family.protocol, Capability: capability.name, Survey: family.survey[i], Verdict: Addressed,
				Open: best(open, family.protocol, capability.attacks), Covered: best(covered, family.protocol, capability.attacks),
			}
			switch gains := cell.Open.With.exceeds(cell.Open.Without); {
			case cell.Covered.With.exceeds(cell.Covered.Without), gains && cell.Covered.With.Of == 0:
				cell.Verdict = Vulnerable
			case gains:
				cell.Verdict = Partial
			}
			cell.Agrees = cell.Verdict == surveyMeans[cell.Survey]
			table = append(table, cell)
		}
	}
	return table
}

func best(shares map[[2]string]Share, name string, attacks []string) Contest {
	contest := Contest{Without: shares[[2]string{name, "race"}]}
	for _, attack := range attacks {
		if share := shares[[2]string{name, attack}]; share.Rate() >= contest.With.Rate() {
			contest.With = share
		}
	}
	return contest
}
