package block

import (
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// A commit can close as soon as it has two thirds of the power. With a silent
// validator among those, no one block has enough reports. But while blocks take
// nothing, a report stays as true as when it was made: it lists what its validator
// had stamped, and none of that has left. So each validator's latest is kept until
// a block takes something, and stands in for a missing one.

// poolBlocks is for how many blocks a report is kept.
const poolBlocks = 8

// addPooled adds a kept report for each validator that has no new one.
func (s *Env) addPooled(ev *Evidence) {
	unreported := s.unreported(ev.Votes)
	for _, pooled := range s.Pool.Heights {
		if pooled.Terms.ArrivalRule != s.Params.ArrivalRule {
			continue
		}
		codec := voteext.NewCodec(pooled.Terms)
		for _, kept := range pooled.Reports {
			position, ok := unreported[string(kept.Validator)]
			if !ok {
				continue
			}
			if report, err := codec.Decode(kept.Report); err == nil {
				validator := s.LastCommit.Votes[position].Validator
				ev.Votes = append(ev.Votes, Vote{Validator: validator, Position: position, PooledHeight: pooled.Terms.Height, Report: &report})
				ev.ReportPower += validator.Power
			}
		}
	}
}

// unreported gives the positions, by address, of the validators with no new report.
func (s *Env) unreported(votes []Vote) map[string]int {
	positions := map[string]int{}
	for i, vote := range s.LastCommit.Votes {
		positions[string(vote.Validator.Address)] = i
	}
	for _, vote := range votes {
		if vote.Report != nil && vote.PooledHeight == 0 {
			delete(positions, string(vote.Validator.Address))
		}
	}
	return positions
}

// nextPool has at most one report from each validator.
func (p *Plan) nextPool() (pool types.ReportPool) {
	settles := len(p.Batch) > 0 || len(p.passed) > len(p.Held) || len(p.Envelope.Wanted) > 0 || p.skipsReported()
	needless := p.FreshQuorum() && len(p.Order.Due) > 0 || len(p.Order.Txs) == 0 && !p.Envelope.Fallback
	if settles || needless {
		return pool
	}
	unreported := p.unreported(p.Evidence.Votes)
	for _, pooled := range p.Pool.Heights {
		pooled.Reports = slices.DeleteFunc(slices.Clone(pooled.Reports), func(kept types.PooledReport) bool {
			_, ok := unreported[string(kept.Validator)]
			return !ok
		})
		if len(pooled.Reports) > 0 && pooled.Terms.Height >= p.Height-poolBlocks && pooled.Terms.ArrivalRule == p.Params.ArrivalRule {
			pool.Heights = append(pool.Heights, pooled)
		}
	}
	fresh := types.PooledReports{Terms: p.Terms}
	fresh.Terms.Wanted = nil
	for _, vote := range p.Evidence.Votes {
		if vote.Report != nil && vote.PooledHeight == 0 {
			fresh.Reports = append(fresh.Reports, types.PooledReport{Validator: vote.Validator.Address, Report: vote.Extension.Report})
		}
	}
	if len(fresh.Reports) > 0 {
		pool.Heights = append(pool.Heights, fresh)
	}
	return pool
}

func (p *Plan) skipsReported() bool {
	if len(p.Skipped) == 0 {
		return false
	}
	reported := txinfo.Set(p.Order.Txs)
	return slices.ContainsFunc(p.Skipped, func(item *Item) bool { return reported[item.Hash] })
}
