package report

import (
	"strings"

	"github.com/fairorder/fairchain/lab/internal/sim"
	"github.com/fairorder/fairchain/lab/internal/table"
)

// An AdversaryTable is the survey's, as simulation finds it.
type AdversaryTable struct {
	Scenario Scenario   `json:"scenario"`
	Cells    []sim.Cell `json:"cells"`
}

// Table has one row for each cell.
func (a AdversaryTable) Table() *table.Table {
	t := table.New("family", "protocol", "capability", "open races", "covered races", "simulation", "survey", "agrees")
	contest := func(c sim.Contest) string { return percent(c.Without, 0) + " → " + percent(c.With, 0) }
	for _, cell := range a.Cells {
		t.Add(cell.Family, cell.Protocol, cell.Capability, contest(cell.Open), contest(cell.Covered), cell.Verdict, cell.Survey, cell.Agrees)
	}
	return t
}

// Text explains the table above it.
func (a AdversaryTable) Text() string {
	return strings.Join(a.Scenario.Lines()[:3], "\n") + `

The attacker's wins in percent, without a capability and with it. Open races
favour the attacker. Covered races meet the condition of the family's promise.

` + a.Table().String()
}
