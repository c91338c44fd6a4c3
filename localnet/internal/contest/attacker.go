package contest

import (
	"bytes"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// maxMoves bounds what an attacker remembers. Past it, it forgets all.
const maxMoves = 1 << 16

// Attacker picks among its prepared moves. Of a victim it knows only the address,
// and the bytes of its transaction.
type Attacker struct {
	nodes []*rpc.Node
	// delays says how far each node is.
	delays []time.Duration

	mu      sync.Mutex
	plans   map[string]Plan // by victim
	planted map[rpc.Hash]bool
	count   int
}

// NewAttacker makes an attacker that sends to these nodes.
func NewAttacker(nodes []*rpc.Node, delays []time.Duration) *Attacker {
	return &Attacker{nodes: nodes, delays: delays, plans: map[string]Plan{}, planted: map[rpc.Hash]bool{}}
}

// Learn takes a plan, or further moves for one.
func (a *Attacker) Learn(plan Plan) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.count += 1 + len(plan.Moves); a.count > maxMoves {
		clear(a.plans)
		clear(a.planted)
		a.count = 1 + len(plan.Moves)
	}
	if plan.Attack == LateChoice {
		for _, move := range plan.Moves {
			a.planted[rpc.HashOf(move.Tx)] = true
		}
	}
	plan.Moves = append(a.plans[plan.Victim].Moves, plan.Moves...)
	a.plans[plan.Victim] = plan
}

// Planted reports whether a transaction is one of the rivals of a late choice.
func (a *Attacker) Planted(tx rpc.Hash) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.planted[tx]
}

// React returns the plan against tx with only the moves to make, or with none if
// tx is no victim's. It copies a claim that it can read, and guesses at a sealed one.
func (a *Attacker) React(tx []byte) Plan {
	claim, readable := ReadClaim(tx)
	if !readable {
		var carrier types.MsgSeal
		if !readLast(tx, &carrier) {
			return Plan{}
		}
		claim.Player = carrier.Sender
	}
	plan := a.take(claim.Player, false)
	if !readable {
		claim.Prize = plan.Guess
	}
	plan.Moves = plan.pick(claim.Prize)
	return plan
}

// Cut takes the opened transactions of a block that the attacker could propose, and
// says how many it wants to run now. The rest would run in the next block.
func (a *Attacker) Cut(opened [][]byte) int {
	for _, tx := range opened {
		claim, readable := ReadClaim(tx)
		if !readable {
			continue
		}
		for _, move := range a.take(claim.Player, true).pick(claim.Prize) {
			if i := slices.IndexFunc(opened, func(tx []byte) bool { return bytes.Equal(tx, move.Tx) }); i >= 0 {
				return i
			}
		}
	}
	return len(opened)
}

// take gives a plan once, to the opener or else to the one that reacts at once.
func (a *Attacker) take(victim string, opener bool) Plan {
	a.mu.Lock()
	defer a.mu.Unlock()
	plan := a.plans[victim]
	if plan.Attack.Opens() != opener {
		return Plan{}
	}
	delete(a.plans, victim)
	return plan
}

// Strike sends tx straight to every node at once, without the wait for gossip,
// and returns when they have it. It pays only the delay of each link.
func (a *Attacker) Strike(ctx context.Context, tx []byte) {
	ctx, cancel := context.WithTimeout(ctx, time.Second+slices.Max(a.delays))
	defer cancel()
	var calls sync.WaitGroup
	for i, node := range a.nodes {
		calls.Go(func() {
			time.Sleep(a.delays[i])
			_ = node.Send(ctx, tx) // another node's gossip may have been first
		})
	}
	calls.Wait()
}
