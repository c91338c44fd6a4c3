package race

import (
	"fmt"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/contest"
)

// Result sums up a run.
type Result struct {
	Rule    string `json:"rule"`
	Shuffle bool   `json:"shuffle"`
	Blind   bool   `json:"blind"`
	// Attacker is a node's name, or "client".
	Attacker string         `json:"attacker"`
	Attack   contest.Attack `json:"attack"`
	FirstHop bool           `json:"first_hop"`
	Sealed   bool           `json:"sealed"`
	Prizes   int            `json:"prizes"`

	Races int `json:"races"`
	// Answered counts the races in which a block holds the attacker's claim.
	Answered     int `json:"answered"`
	AttackerWins int `json:"attacker_wins"`
	VictimWins   int `json:"victim_wins"`
	// ByArrival is set under median without shuffle, where G2 speaks of races.
	ByArrival map[Arrival]*Tally `json:"by_arrival,omitempty"`
	// Market is set if the races were trades.
	Market *Market `json:"market,omitempty"`

	FirstHeight int64  `json:"first_height"`
	LastHeight  int64  `json:"last_height"`
	Details     []Race `json:"details"`

	seed uint64
}

// Tally counts some of the races.
type Tally struct {
	Races        int `json:"races"`
	AttackerWins int `json:"attacker_wins"`
}

// Race is one race.
type Race struct {
	// Winner is "victim", "attacker" or "nobody".
	Winner string `json:"winner"`
	Victim *Move  `json:"victim"`
	Answer *Move  `json:"answer,omitempty"`
	// Arrival is set when the result's ByArrival is.
	Arrival Arrival `json:"arrival,omitempty"`
	// Stamps holds what each honest node reported.
	Stamps []Stamps `json:"stamps,omitempty"`
	// Trade is set in a market.
	Trade *Trade `json:"trade,omitempty"`
}

// Move is a claim in a block.
type Move struct {
	rpc.Place
	Hash rpc.Hash `json:"hash"`
	// Proposer is the node that made the block.
	Proposer string `json:"proposer"`

	prize     string
	succeeded bool
}

func (r *Result) add(race Race) {
	r.Details = append(r.Details, race)
	r.Races++
	if race.Answer != nil {
		r.Answered++
	}
	won := 0
	switch race.Winner {
	case "attacker":
		won = 1
	case "victim":
		r.VictimWins++
	}
	r.AttackerWins += won
	if tally := r.ByArrival[race.Arrival]; tally != nil {
		tally.Races++
		tally.AttackerWins += won
	}
}

// Err is nil unless the blocks show a guarantee broken.
func (r Result) Err() error {
	if covered := r.ByArrival[Covered]; covered != nil && covered.AttackerWins > 0 {
		return fmt.Errorf("the attacker won %d races that G2 covers, which is a bug: --output json has the stamps", covered.AttackerWins)
	}
	return nil
}
