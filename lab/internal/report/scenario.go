package report

import (
	"fmt"
	"time"

	"github.com/fairorder/fairchain/lab/internal/sim"
)

// A Scenario records the settings of a simulation beside its results.
type Scenario struct {
	Seed          uint64      `json:"seed"`
	Validators    []Validator `json:"validators"`
	FaultyShare   float64     `json:"faulty_share"`
	Regions       int         `json:"regions"`
	PeerGraph     bool        `json:"peer_graph"`
	MessagesPerTx int         `json:"messages_per_tx"`
	JitterMs      float64     `json:"jitter_ms"`
	SkewMs        float64     `json:"skew_ms"`
	Txs           int         `json:"txs"`
	Load          float64     `json:"load"`
	Races         int         `json:"races"`
	RoundMs       float64     `json:"round_ms"`
	Pattern       string      `json:"pattern"`
	Committee     int         `json:"committee"`
	Gamma         float64     `json:"gamma"`
	ReactionMs    float64     `json:"reaction_ms"`
	HoldMs        float64     `json:"hold_ms"`
	AttackerSpeed float64     `json:"attacker_speed"`
	Copies        int         `json:"copies"`
	Choices       int         `json:"choices"`
	Recognisable  bool        `json:"recognisable"`
}

// A Validator is a node and where it was placed.
type Validator struct {
	sim.Validator
	Region string `json:"region"`
}

// Describe records a scenario.
func Describe(s sim.Scenario) Scenario {
	ms := func(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }
	total, faulty := s.Power()
	d := Scenario{
		Seed: s.Seed, FaultyShare: float64(faulty) / float64(total), Regions: min(len(s.Latency.Regions), len(s.Validators)),
		PeerGraph: s.Peers != nil, MessagesPerTx: s.MessagesPerTx(), JitterMs: ms(s.Jitter), SkewMs: ms(s.Skew),
		Txs: s.Txs, Load: s.Load, Races: s.Races(), RoundMs: ms(s.Round), Pattern: "leader", Committee: s.Committee, Gamma: s.Params.Gamma,
		ReactionMs: ms(s.Attacker.Reaction), HoldMs: ms(s.Attacker.Hold), AttackerSpeed: s.Attacker.Speed,
		Copies: s.Attacker.Copies, Choices: s.Attacker.Choices, Recognisable: s.Attacker.Recognises,
	}
	if s.Leaderless {
		d.Pattern = "leaderless"
	}
	for v, validator := range s.Validators {
		d.Validators = append(d.Validators, Validator{validator, s.Latency.Regions[s.Latency.Region(v)]})
	}
	return d
}

// Lines says it in a few sentences.
func (s Scenario) Lines() []string {
	network, reporters, sight := "full mesh", "all report", "cannot"
	if s.PeerGraph {
		network = "peer graph"
	}
	if s.Committee > 0 {
		reporters = fmt.Sprintf("a committee of %d reports", s.Committee)
	}
	if s.Recognisable {
		sight = "can"
	}
	return []string{
		fmt.Sprintf("Validators: %d, of which %d faulty with %.1f%% of the power. Regions: %d. Seed: %d.",
			len(s.Validators), len(s.faultyNames()), 100*s.FaultyShare, s.Regions, s.Seed),
		fmt.Sprintf("Network: %s, %d messages a transaction, jitter %v ms, clocks within %v ms.", network, s.MessagesPerTx, s.JitterMs, s.SkewMs),
		fmt.Sprintf("Traffic: %d synthetic transactions at %v a second. Races: %d. Rounds: %v ms, %s pattern, %s, γ = %v.",
			s.Txs, s.Load, s.Races, s.RoundMs, s.Pattern, reporters, s.Gamma),
		fmt.Sprintf("Attacker: answers in %v ms at %v× speed, holds a victim for %v ms, %s tell an encrypted one.",
			s.ReactionMs, s.AttackerSpeed, s.HoldMs, sight),
	}
}

func (s Scenario) faultyNames() (names []string) {
	for _, v := range s.Validators {
		if v.Faulty {
			names = append(names, v.Name)
		}
	}
	return names
}
