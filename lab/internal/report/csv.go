package report

import (
	"fmt"
	"strings"

	"github.com/fairorder/fairchain/lab/internal/sim"
	"github.com/fairorder/fairchain/lab/internal/table"
)

// Table has one row for each protocol and attack.
func (c Comparison) Table() *table.Table {
	t := table.New("protocol", "family", "model", "attack", "races", "wins", "success", "success_low", "success_high",
		"gamma_batch_pairs", "f_robust_pairs", "permuted_order_violated", "mean_delay_ms", "p99_delay_ms", "mean_group", "largest_group",
		"rounds", "stalled_rounds", "stuck", "rejected", "captured_rounds", "report_bytes_per_round", "faulty_validators")
	for _, gap := range c.Results[0].Inversions {
		t.Header = append(t.Header, fmt.Sprintf("inverted_%d_%d_ms", gap.FromMs, gap.ToMs))
	}
	t.Header = append(t.Header, "guess", "own_turn_success")
	fraction := func(value float64) string { return fmt.Sprintf("%.4f", value) }
	ifMeasured := func(share *sim.Share) string {
		if share == nil || share.Of == 0 {
			return ""
		}
		return fraction(share.Rate())
	}
	faulty := strings.Join(c.Scenario.faultyNames(), ", ")
	for i, r := range c.Results {
		p := c.Protocols[i/len(c.Attacks)]
		low, high := r.Success.Interval()
		row := []any{
			p.Name, p.Family, p.Model, r.Attack, r.Success.Of, r.Success.Count, fraction(r.Success.Rate()), fraction(low), fraction(high),
			r.Violations.Batch, r.Violations.Robust, r.Violations.Permuted, r.MeanDelayMs, r.P99DelayMs, r.MeanGroup, r.LargestGroup,
			r.Rounds, r.StalledRounds, r.Stuck, r.Rejected, r.CapturedRounds, r.ReportBytesPerRound, faulty,
		}
		for _, gap := range r.Inversions {
			row = append(row, fraction(gap.Inverted.Rate()))
		}
		t.Add(append(row, ifMeasured(r.Guess), ifMeasured(r.OwnTurnSuccess))...)
	}
	return t
}
