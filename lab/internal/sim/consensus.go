package sim

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/fairorder/fairchain/lab/internal/protocol"
)

// A replica is an honest node's own copy of the protocol.
type replica struct {
	validator int
	protocol  protocol.Protocol
}

// decide agrees on the round's input, by either of the survey's two patterns.
// Each replica then applies the rule to the reports in the order in which they
// reached it, and all must get the same output.
func (r *run) decide() (protocol.Output, error) {
	round := protocol.Round{Txs: r.txs, Seed: r.seedOf(r.round), Beacon: protocol.Mix(r.Seed, forBeacon, uint64(r.round)), Gain: r.gain}
	for back := range protocol.PartialSeeds {
		if r.Validators[r.leaderOf(r.round-1-back)].Faulty {
			round.HeldSeeds++
		}
	}
	var agreed []protocol.Report
	if r.Leaderless {
		agreed, round.Pool = r.agreeWithoutLeader()
	} else {
		agreed, round.Pool = r.agreeThrough(r.leaderOf(r.round))
	}
	for rank := range agreed {
		agreed[rank].Rank = rank
	}
	var first protocol.Output
	for i, node := range r.replicas {
		round.Reports = sortedBy(agreed, func(from int) time.Duration { return r.reportDelay(from, node.validator) })
		output, err := node.protocol.Decide(round)
		switch {
		case err != nil:
			return output, err
		case i == 0:
			first = output
		case !slices.EqualFunc(output.Groups, first.Groups, slices.Equal) || !slices.Equal(output.Rejected, first.Rejected):
			return output, fmt.Errorf("honest nodes %d and %d computed different orders", r.replicas[0].validator, node.validator)
		}
	}
	return first, nil
}

func (r *run) seedOf(round int) uint64 { return protocol.Mix(r.Seed, forSeed, uint64(round)) }

func (r *run) leaderOf(round int) int { return r.byStake(r.Seed, forLeader, uint64(round)) }

// agreeThrough has the leader propose the reports as they reach it, and its own pool.
func (r *run) agreeThrough(leader int) (reports []protocol.Report, pool []int32) {
	if r.spec.ReadsReports {
		reports = r.rushed(r.reports(), func(from int) time.Duration { return r.reportDelay(from, leader) })
	}
	pool = r.report(leader).Txs
	if !r.Validators[leader].Faulty {
		return reports, pool
	}
	turn := map[role]int{answer: -1, victim: 1}
	slices.SortStableFunc(pool, func(a, b int32) int { return turn[r.knownRole(a)] - turn[r.knownRole(b)] })
	if i := slices.IndexFunc(r.pending, func(tx int32) bool { return r.knownRole(tx) == victim }); i >= 0 && (r.attack.lies || r.attack.censors) {
		// It keeps a bare quorum, of those that saw the victim last.
		arrivals := r.records[r.pending[i]].arrivals
		reports = r.firstQuorum(r.rushed(reports, func(v int) time.Duration { return -arrivals[v] }))
	}
	return reports, pool
}

func (r *run) knownRole(tx int32) role {
	if rec := r.records[tx]; rec.race != nil && rec.race.recognised {
		return rec.role
	}
	return background
}

// agreeWithoutLeader has everyone broadcast, and takes the first quorum of
// reports to have reached two thirds of the nodes. The pool is their union.
func (r *run) agreeWithoutLeader() (reports []protocol.Report, pool []int32) {
	reports = r.firstQuorum(r.rushed(r.reports(), func(from int) time.Duration {
		delays := make([]time.Duration, len(r.Validators))
		for to := range delays {
			delays[to] = r.reportDelay(from, to)
		}
		slices.Sort(delays)
		return delays[2*len(delays)/3]
	}))
	pooled := map[int32]bool{}
	for _, report := range reports {
		for _, tx := range report.Txs {
			if !pooled[tx] {
				pool, pooled[tx] = append(pool, tx), true
			}
		}
	}
	return reports, pool
}

func (r *run) reportDelay(from, to int) time.Duration {
	return r.hop(journey{hash: protocol.Mix(r.Seed, forReport, uint64(r.round))}, from, to)
}

// rushed is sortedBy, but those who have a false report make sure that it is first.
func (r *run) rushed(reports []protocol.Report, key func(validator int) time.Duration) []protocol.Report {
	return sortedBy(reports, func(v int) time.Duration {
		if r.Validators[v].Faulty && r.attack.falsifies() {
			return -never
		}
		return key(v)
	})
}

func (r *run) firstQuorum(reports []protocol.Report) []protocol.Report {
	needed := r.spec.Quorum(r.Params)
	return reports[:1+slices.IndexFunc(reports, func(report protocol.Report) bool {
		needed -= report.Power
		return needed <= 0
	})]
}

func sortedBy(reports []protocol.Report, key func(validator int) time.Duration) []protocol.Report {
	keys, order := make([]time.Duration, len(reports)), make([]int, len(reports))
	for i, report := range reports {
		keys[i], order[i] = key(report.Validator), i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(keys[a], keys[b]), a-b) })
	sorted := make([]protocol.Report, len(reports))
	for i, from := range order {
		sorted[i] = reports[from]
	}
	return sorted
}
