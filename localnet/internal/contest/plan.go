package contest

import (
	"context"
	"encoding/hex"
	"encoding/json"
	"slices"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

// Attack is a way to get in front.
type Attack string

const (
	// Answer reads the victim, and then sends a claim of its own.
	Answer Attack = "answer"
	// Guess sends a claim before the victim does. It reads nothing and breaks no
	// rule, so what it wins is what luck is worth.
	Guess Attack = "guess"
	// LateChoice plants rivals at the honest validators, reads the victim, and
	// makes one of them due by reporting it.
	LateChoice Attack = "late-choice"
	// Opener has two claims ahead of the victim in a batch, reads the batch as its
	// proposer, and opens it or not. A fee grant that expires before the next block
	// then decides which claim succeeds.
	Opener Attack = "opener"
	// OpenerTimeout has sealed rivals for its claims, of which the first times out.
	OpenerTimeout Attack = "opener-timeout"
)

// Attacks lists them for display.
var Attacks = []Attack{Answer, Guess, LateChoice, Opener, OpenerTimeout}

// Opens reports whether the attack is made on the proposer's turn to open a batch.
func (a Attack) Opens() bool { return a == Opener || a == OpenerTimeout }

// Chooses reports whether the attack is a late choice, in any form.
func (a Attack) Chooses() bool { return a == LateChoice || a.Opens() }

// Plan is what the attacker has prepared for one victim. It does not say, and
// is made without regard to, which prize the victim will claim.
type Plan struct {
	Victim string
	Attack Attack
	// FirstHop says that the victim will send through the attacker.
	FirstHop bool
	// Guess is the prize to go for if the victim cannot be read.
	Guess string
	// Moves are what to send or report for each prize. An opener's are what must wait for the next block.
	Moves []Move
}

// Move is a signed transaction of the attacker's.
type Move struct {
	// Prize is empty for one that does nothing.
	Prize string
	// Seat numbers the account that signed. The planted moves of one seat are rivals.
	Seat int
	Tx   []byte
	// Unwind, if set, takes the profit when it runs after the victim.
	Unwind []byte
}

// PlanQuery is the ABCI query by which a faulty validator takes a plan.
const PlanQuery = "/localnet/plan"

// Tell gives the plan to the attacker's validator.
func (p Plan) Tell(ctx context.Context, validator *rpc.Node) error {
	const movesPerCall = 200 // well within an RPC request
	parts := slices.Collect(slices.Chunk(p.Moves, movesPerCall))
	if len(parts) == 0 {
		parts = [][]Move{nil}
	}
	for _, part := range parts {
		p.Moves = part
		data, err := json.Marshal(p)
		if err != nil {
			return err
		}
		var res rpc.QueryResult
		if err := validator.Call(ctx, "abci_query", rpc.Params{"path": PlanQuery, "data": hex.EncodeToString(data)}, &res); err != nil {
			return err
		}
		if res.Response.Code != 0 {
			return rpc.Failure{Code: res.Response.Code, Log: res.Response.Log}
		}
	}
	return nil
}

// pick gives the move for a prize, if there is one, and an idle one for each other seat.
func (p Plan) pick(prize string) (moves []Move) {
	seated := map[int]bool{}
	for _, wanted := range []string{prize, ""} {
		for _, move := range p.Moves {
			if move.Prize == wanted && !seated[move.Seat] {
				moves, seated[move.Seat] = append(moves, move), true
			}
		}
	}
	return moves
}
