package sim

import (
	"cmp"
	"slices"
	"time"

	"github.com/fairorder/fairchain/lab/internal/protocol"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// These are the survey's sizes. The chain's own encoding is far smaller.
const (
	idBytes        = 32
	timestampBytes = 8
	signatureBytes = 96
)

// report lists a validator's pending arrivals, or what it claims, up to now.
func (r *run) report(v int) ordering.Report {
	type arrival struct {
		at time.Duration
		tx int32
	}
	report := ordering.Report{Power: r.Validators[v].Power, CutoffMs: r.clocks.stampMs(v, r.now) - 1}
	seen := make([]arrival, 0, len(r.pending))
	for _, tx := range r.pending {
		at := r.records[tx].arrivals[v]
		if r.Validators[v].Faulty {
			at = r.claimed(v, r.records[tx])
		}
		if r.clocks.stampMs(v, at) <= report.CutoffMs {
			seen = append(seen, arrival{at, tx})
		}
	}
	slices.SortFunc(seen, func(a, b arrival) int { return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.tx, b.tx)) })
	if len(seen) > r.ReportTxs {
		report.CutoffMs, seen = r.clocks.stampMs(v, seen[r.ReportTxs].at)-1, seen[:r.ReportTxs]
	}
	report.Txs, report.TimesMs = make([]int32, len(seen)), make([]int64, len(seen))
	for i, a := range seen {
		report.Txs[i], report.TimesMs[i] = a.tx, r.clocks.stampMs(v, a.at)
	}
	return report
}

// reports gathers one from each reporter: every validator, or this round's
// committee, whose members then weigh by their seats.
func (r *run) reports() []protocol.Report {
	powers := make([]int64, len(r.Validators))
	for seat := range r.Committee {
		powers[r.byStake(r.Seed, forSeat, uint64(r.round), uint64(seat))]++
	}
	var reports []protocol.Report
	var faulty int64
	for v, validator := range r.Validators {
		if r.Committee == 0 {
			powers[v] = validator.Power
		}
		if powers[v] == 0 {
			continue
		}
		report := protocol.Report{Report: r.report(v), Validator: v}
		if report.Power = powers[v]; validator.Faulty {
			faulty += report.Power
		}
		reports = append(reports, report)
	}
	if faulty > r.Params.MaxFaulty {
		r.captured++
	}
	r.countBytes(reports)
	return reports
}

// countBytes charges each report once for every other node, since all check the order.
func (r *run) countBytes(reports []protocol.Report) {
	entryBytes := idBytes
	if r.spec.Family == protocol.Timestamp {
		entryBytes += timestampBytes
	}
	for _, report := range reports {
		r.reportBytes += int64(len(r.Validators)-1) * int64(signatureBytes+entryBytes*len(report.Txs))
	}
}
