package lab

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/lab/internal/advice"
	"github.com/fairorder/fairchain/lab/internal/sim"
)

func TestOverheadGivesEveryCellOfTheSurveysTable(t *testing.T) {
	for size, want := range map[string]string{
		"--validators 10 --txs 100": `
			hotstuff  234.0 KB 1.0× 100    1.0×
			aequitas  431.7 KB 1.8× 100.0K 1000.0×
			themis    350.7 KB 1.5× 100.0K 1000.0×
			pompe     409.2 KB 1.7× 1.6K   16.0×
			wendy     409.2 KB 1.7× 1.6K   16.0×
			hashgraph 859.4 KB 3.7× 1.6K   16.0×
			helix     573.3 KB 2.5× 600    6.0×
			blindperm 439.1 KB 1.9× 100    1.0×`,
		"--validators 100 --txs 1000": `
			hotstuff  24.3 MB  1.0×  1.0K   1.0×
			aequitas  440.5 MB 18.2× 100.0M 100000.0×
			themis    308.3 MB 12.7× 100.0M 100000.0×
			pompe     42.3 MB  1.7×  109.0K 109.0×
			wendy     42.3 MB  1.7×  109.0K 109.0×
			hashgraph 83.9 MB  3.5×  109.0K 109.0×
			helix     333.3 MB 13.7× 9.0K   9.0×
			blindperm 45.5 MB  1.9×  1.0K   1.0×`,
	} {
		_, rows, _ := strings.Cut(output(t, "", "overhead "+size), "\n")
		require.Equal(t, strings.Fields(want), strings.Fields(rows))
	}
	require.Equal(t, int64(359136), decoded[overheadResult](t, "", "overhead --validators 10 --txs 100").Protocols[2].Bytes)
}

func TestAdviseGivesEveryRowOfTheDecisionMatrix(t *testing.T) {
	for flags, want := range map[string]struct {
		row                    int
		approach, rule, caveat string
	}{
		"--validators 20":                            {1, "voting (Themis)", "--rule themis --shuffle=false --blind=false", "4f+1"},
		"--validators 100":                           {2, "timestamping", "--rule median", "overlap"},
		"--validators 10 --low-traffic":              {2, "timestamping", "--rule median", "overlap"},
		"--validators 51 --arrival-order not-needed": {3, "Random", "--rule none --shuffle --blind=false", "copies"},
		"--validators 100 --trust permissionless":    {4, "Blind ordering + random", "--rule none --shuffle --blind ", "leave a transaction out"},
		"--validators 100 --builders outside":        {5, "TEE", "--rule none --shuffle=false --blind ", "does not support trusted hardware"},
		"--validators 100 --clocks unsynced":         {0, "ranked pairs", "--rule ranked-pairs", "no row"},
		"--validators 30 --arrival-order not-needed": {0, "Random", "--rule none --shuffle", "none for fewer"},
	} {
		got := decoded[advice.Advice](t, "", "advise "+flags)
		require.Equal(t, want.row, got.SurveyRow, flags)
		require.Contains(t, got.Recommendation, want.approach, flags)
		require.Contains(t, got.Proposal, want.rule, flags)
		require.Contains(t, strings.Join(got.Notes, " "), want.caveat, flags)
		require.Contains(t, got.Config, "arrival_rule: "+string(got.Params.ArrivalRule), flags)
		require.Regexp(t, "median with blind.*opener's turn", strings.Join(got.Notes, " "), flags)
	}
}

func TestAdviseForMoneyIsAnArrivalRuleWithBlind(t *testing.T) {
	for flags, want := range map[string]string{
		"--validators 10":                             "--rule median --shuffle=false --blind ",
		"--validators 100 --trust permissionless":     "--rule median --shuffle=false --blind ",
		"--validators 100 --builders outside":         "--rule median --shuffle=false --blind ",
		"--validators 100 --arrival-order not-needed": "--rule median --shuffle --blind ",
		"--validators 100 --clocks unsynced":          "--rule ranked-pairs --shuffle=false --blind ",
	} {
		got := decoded[advice.Advice](t, "", "advise --money "+flags)
		require.Contains(t, got.Proposal, want, flags)
		require.Contains(t, got.Config, "blind: true", flags)
		require.Contains(t, got.Reason, "No arrival rule alone", flags)
		require.Regexp(t, "opener's turn.*sealed_only", strings.Join(got.Notes, " "), flags)
	}
}

// docs/lab.md explains each cell that differs from the survey's.
func TestTheAdversaryTableComesOutOfSimulation(t *testing.T) {
	var verdicts []string
	table := decoded[struct{ Cells []sim.Cell }](t, "", "simulate --adversary-table --validators 13 --faulty 0.24 --txs 1000 --load 1 --hold 400ms --replicas 1")
	for _, cell := range table.Cells {
		verdicts = append(verdicts, cell.Verdict)
	}
	require.Equal(t, []string{
		sim.Partial, sim.Vulnerable, sim.Vulnerable,
		sim.Partial, sim.Vulnerable, sim.Partial,
		sim.Addressed, sim.Vulnerable, sim.Partial,
		sim.Partial, sim.Partial, sim.Partial,
	}, verdicts)
}
