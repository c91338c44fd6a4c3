// Package report presents simulation results as text, JSON, CSV, an SVG chart
// and one HTML page that needs no script and no network. Names from users'
// files stay text in all of them.
package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fairorder/fairchain/lab/internal/protocol"
	"github.com/fairorder/fairchain/lab/internal/sim"
	"github.com/fairorder/fairchain/lab/internal/table"
)

// A Comparison is every protocol's result under every attack.
type Comparison struct {
	Scenario  Scenario     `json:"scenario"`
	Protocols []Protocol   `json:"protocols"`
	Attacks   []sim.Attack `json:"attacks"`
	// Results are in the order of the protocols, and within each, of the attacks.
	Results []sim.Result `json:"results"`
}

// A Protocol is what a reader should know about a row.
type Protocol struct {
	Name    string          `json:"name"`
	Family  protocol.Family `json:"family"`
	OnChain bool            `json:"on_chain"`
	Model   bool            `json:"model"`
	Blind   bool            `json:"blind"`
}

// NewComparison takes what sim.Compare was given, and what it returned.
func NewComparison(s sim.Scenario, specs []protocol.Spec, attacks []sim.Attack, results []sim.Result) Comparison {
	c := Comparison{Scenario: Describe(s), Attacks: attacks, Results: results}
	for _, spec := range specs {
		c.Protocols = append(c.Protocols, Protocol{spec.Name, spec.Family, spec.OnChain, spec.Model, spec.Blind})
	}
	return c
}

// Label marks a model with a star.
func (p Protocol) Label() string {
	if p.Model {
		return p.Name + "*"
	}
	return p.Name
}

// rows gives each protocol's results.
func (c Comparison) rows() [][]sim.Result {
	return slices.Collect(slices.Chunk(c.Results, len(c.Attacks)))
}

// A section is a table with what it shows.
type section struct {
	Title, Note string
	Table       *table.Table
}

// Text gives the summary tables. Table and the JSON have every figure.
func (c Comparison) Text() string {
	text := strings.Join(c.Scenario.Lines(), "\n") + "\n"
	for _, s := range append(c.wins(), c.violations(), c.costs(), c.inversions()) {
		text += fmt.Sprintf("\n%s\n%s\n\n%s", s.Title, s.Note, s.Table)
	}
	return text + "\n* A model: simplified, or not confirmed against a source.\n"
}

// wins has a table of the races and one of the late choices, if any of each ran.
func (c Comparison) wins() []section {
	return slices.DeleteFunc([]section{
		{"Races that the attacker wins", "In percent, with the 95% interval.", c.success(false)},
		{"Late choices that suit the victim and run ahead of it", fmt.Sprintf(
			"In percent, with the 95%% interval. A victim is one of %d kinds, and only what exceeds a guess is a gain.\n"+
				"The plants are placed for the chain's arrival rules, so a low figure for another protocol proves nothing.", c.Scenario.Choices), c.success(true)},
	}, func(s section) bool { return len(s.Table.Header) == 1 })
}

func (c Comparison) success(late bool) *table.Table {
	t := table.New()
	for i, results := range c.rows() {
		header, row := []string{"protocol"}, []string{c.Protocols[i].Label()}
		add := func(name string, share *sim.Share) {
			if share != nil {
				header, row = append(header, name), append(row, withInterval(*share))
			}
		}
		for j, r := range results {
			if c.Attacks[j].ChoosesLate() == late {
				add(r.Attack, &r.Success)
				add("in its own turns", r.OwnTurnSuccess)
				add("a guess", r.Guess)
			}
		}
		t.Header, t.Rows = header, append(t.Rows, row)
	}
	return t
}

func (c Comparison) violations() section {
	t := table.New("protocol", "γ-batch pairs", "f-robust pairs", "permuted order", "stalled rounds", "stuck", "rejected")
	for i, results := range c.rows() {
		var batch, robust, unpermuted, stalled, stuck, rejected int
		for _, r := range results {
			batch, robust = batch+r.Violations.Batch, robust+r.Violations.Robust
			stalled, stuck, rejected = stalled+r.StalledRounds, stuck+r.Stuck, rejected+r.Rejected
			if r.Violations.Permuted {
				unpermuted++
			}
		}
		t.Add(c.Protocols[i].Label(), batch, robust, fmt.Sprintf("%d of %d attacks", unpermuted, len(results)), stalled, stuck, rejected)
	}
	return section{"Violations of the survey's three definitions, and stalls", "Summed over the attacks. No protocol aims at all three.", t}
}

func (c Comparison) costs() section {
	t := table.New("protocol", "mean delay ms", "p99 delay ms", "mean group", "largest group", "reports a round", "captured rounds")
	for i, results := range c.rows() {
		r := results[0]
		t.Add(c.Protocols[i].Label(), r.MeanDelayMs, r.P99DelayMs, r.MeanGroup, r.LargestGroup, table.Bytes(r.ReportBytesPerRound),
			fmt.Sprintf("%d of %d", r.CapturedRounds, r.Rounds))
	}
	return section{
		"Delay, groups and traffic",
		fmt.Sprintf("Under the attack %s. A captured round has more faulty reporters than the protocol allows for.", c.Attacks[0].Name), t,
	}
}

func (c Comparison) inversions() section {
	t := table.New("protocol")
	for _, gap := range c.Results[0].Inversions {
		t.Header = append(t.Header, fmt.Sprintf("%d-%d ms", gap.FromMs, gap.ToMs))
	}
	for i, results := range c.rows() {
		row := []string{c.Protocols[i].Label()}
		for _, gap := range results[0].Inversions {
			row = append(row, percent(gap.Inverted, 1))
		}
		t.Rows = append(t.Rows, row)
	}
	return section{"Pairs in which the later sent runs first", fmt.Sprintf("In percent, by the gap between the sends, under the attack %s.", c.Attacks[0].Name), t}
}

func percent(s sim.Share, places int) string {
	if s.Of == 0 {
		return "-"
	}
	return fmt.Sprintf("%.*f", places, 100*s.Rate())
}

func withInterval(s sim.Share) string {
	if s.Of == 0 {
		return "-"
	}
	low, high := s.Interval()
	return fmt.Sprintf("%s (%.0f-%.0f)", percent(s, 0), 100*low, 100*high)
}
