// Package sim runs ordering protocols against attacks on a modelled network.
//
// A run is a queue of events in simulated time. The seed fixes it, and gives
// every protocol the same traffic and the same delays, so that their results
// differ by the rule alone. Consensus itself is assumed: each round agrees on
// its input at once, and honest nodes then apply the rule separately.
package sim

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/fairorder/fairchain/internal/input/netmodel"
	"github.com/fairorder/fairchain/lab/internal/protocol"
)

// Limits keep a run's memory near a gigabyte.
const (
	MaxValidators = 1000
	maxArrivals   = 50_000_000
	maxRounds     = 1_000_000
	maxReportTxs  = 4096
)

// A Validator is one node of the network.
type Validator struct {
	Name   string `json:"name"`
	Power  int64  `json:"power"`
	Faulty bool   `json:"faulty"`
}

// A Scenario is everything about a run but its protocol and its attack.
type Scenario struct {
	Seed       uint64
	Validators []Validator
	Latency    netmodel.Latency
	// Peers is nil if everyone sends straight to everyone.
	Peers Graph
	// Jitter is the mean of an exponential delay on each hop. Each clock is off
	// by up to Skew.
	Jitter, Skew time.Duration

	// Txs are sent at Load a second, and a victim besides in every RaceEvery-th round.
	Txs       int
	Load      float64
	RaceEvery int

	Round      time.Duration
	Leaderless bool
	// Committee is how many seats of reporters each round draws by stake. With 0, all report.
	Committee int
	// Replicas is how many honest nodes apply the rule. With 0, all do.
	Replicas  int
	ReportTxs int
	Params    protocol.Params

	Attacker Attacker
}

// An Attacker is what the adversary can do, whichever attack it runs.
type Attacker struct {
	// Reaction is the time from seeing a victim to sending an answer.
	Reaction time.Duration
	// Speed divides the delays of its own transactions.
	Speed float64
	// Hold is how long it can delay a victim.
	Hold   time.Duration
	Copies int
	// Choices is how many kinds of victim there are, such as a buy and a sell. A
	// late choice must match the kind.
	Choices int
	// Recognises says that it can tell an encrypted victim by its sender or size.
	Recognises bool
}

// Default is 21 equal validators around the world, four of them faulty, and 200 races.
func Default() Scenario {
	s := Scenario{
		Seed: 1, Latency: netmodel.World(), Jitter: 2 * time.Millisecond, Skew: 5 * time.Millisecond,
		Txs: 4000, Load: 10, RaceEvery: 2, Round: time.Second, Replicas: 2, ReportTxs: 1500,
		Params:   protocol.Params{MaxFaulty: -1, Gamma: 1, ToleranceMs: 20, BlockTxs: 1500},
		Attacker: Attacker{Reaction: time.Millisecond, Speed: 1, Hold: 200 * time.Millisecond, Copies: 4, Choices: 2},
	}
	s.Validators = Numbered(slices.Repeat([]int64{1}, 21))
	s.Corrupt(0.2)
	return s
}

// Numbered names validators as localnet does.
func Numbered(powers []int64) []Validator {
	validators := make([]Validator, len(powers))
	for v, power := range powers {
		validators[v] = Validator{Name: fmt.Sprint("node", v), Power: power}
	}
	return validators
}

// Corrupt makes validators faulty in a random order, for as long as they fit in the share.
func (s *Scenario) Corrupt(share float64) {
	total, _ := s.Power()
	// The margin keeps 0.29 of 100 from being 28.999….
	left := int64(share * float64(total) * (1 + 1e-12))
	for _, v := range rand.New(rand.NewPCG(s.Seed, forFaulty)).Perm(len(s.Validators)) {
		validator := &s.Validators[v]
		if validator.Faulty = validator.Power <= left; validator.Faulty {
			left -= validator.Power
		}
	}
}

// Power gives the total power, and the faulty part of it.
func (s Scenario) Power() (total, faulty int64) {
	for _, v := range s.Validators {
		if total += v.Power; v.Faulty {
			faulty += v.Power
		}
	}
	return total, faulty
}

// Rounds is how many rounds the traffic lasts.
func (s Scenario) Rounds() int {
	return max(1, int(min(float64(s.Txs)/s.Load/s.Round.Seconds(), maxRounds+1)))
}

// Races is how many victims there are.
func (s Scenario) Races() int { return max(1, s.Rounds()/s.RaceEvery) }

// Validate names the first setting that a run cannot have, by its flag.
func (s Scenario) Validate() error {
	total, faulty := s.Power()
	within := func(d, least time.Duration) bool { return d >= least && d <= time.Minute }
	for _, check := range []struct {
		ok      bool
		problem string
	}{
		{len(s.Validators) >= 2 && len(s.Validators) <= MaxValidators, fmt.Sprintf("there must be 2 to %d validators", MaxValidators)},
		{2*faulty < total, "the faulty validators hold half of the power or more: name fewer"},
		{s.Txs >= 1, "--txs must be 1 or more"},
		{s.Load >= 0.001 && s.Load <= 1e6, "--load must be from 0.001 to 1000000 transactions a second"},
		{s.RaceEvery >= 1, "--race-every must be 1 or more"},
		{within(s.Round, time.Millisecond), "--round must be from 1ms to 1m"},
		{within(s.Jitter, 0) && within(s.Skew, 0), "--jitter and --skew must be from 0s to 1m"},
		{within(s.Attacker.Hold, 0) && within(s.Attacker.Reaction, 0), "--hold and --reaction must be from 0s to 1m"},
		{s.Params.ToleranceMs >= 0, "--tolerance must be 0s or more"},
		{s.Attacker.Speed >= 0.01 && s.Attacker.Speed <= 1000, "--attacker-speed must be from 0.01 to 1000"},
		{s.Attacker.Copies >= 1 && s.Attacker.Copies <= 100, "--copies must be from 1 to 100"},
		{s.Attacker.Choices >= 2 && s.Attacker.Choices <= maxPlanted, fmt.Sprintf("--choices must be from 2 to %d", maxPlanted)},
		{s.Committee >= 0 && s.Committee <= MaxValidators, fmt.Sprintf("--committee must be from 0 to %d", MaxValidators)},
		{s.Replicas >= 0, "--replicas must be 0 or more"},
		{s.ReportTxs >= 1 && s.ReportTxs <= maxReportTxs, fmt.Sprintf("--report-txs must be from 1 to %d", maxReportTxs)},
	} {
		if !check.ok {
			return errors.New(check.problem)
		}
	}
	if s.Rounds() > maxRounds {
		return fmt.Errorf("the traffic would last over %d rounds: lower --txs, or raise --load or --round", maxRounds)
	}
	// A transaction's own record is worth some thirty arrivals.
	if txs := float64(s.Txs) + float64(s.Races()*(s.Attacker.Copies+maxPlanted)); txs*float64(len(s.Validators)+30) > maxArrivals {
		return fmt.Errorf("%.0f transactions at %d validators would take too much memory: lower --txs", txs, len(s.Validators))
	}
	return s.Peers.validate(s.Validators)
}
