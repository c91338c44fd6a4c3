package adversary

import (
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/contest"
	voteext "github.com/fairorder/fairchain/vote_extensions"
)

// playLife is how long a play is kept if no block ever holds its move.
const playLife = time.Minute

// plays are the moves that the front-runner has picked, and that have not run yet.
type plays struct {
	mu       sync.Mutex
	byVictim map[rpc.Hash]play
}

type play struct {
	contest.Plan
	hashes []rpc.Hash // of the moves
	made   time.Time
}

// add takes a plan of one move or more.
func (p *plays) add(victim rpc.Hash, plan contest.Plan) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.byVictim == nil {
		p.byVictim = map[rpc.Hash]play{}
	}
	added := play{Plan: plan, made: time.Now()}
	for _, move := range plan.Moves {
		added.hashes = append(added.hashes, rpc.HashOf(move.Tx))
	}
	p.byVictim[victim] = added
}

// settle forgets the plays whose first move is in a committed block.
func (p *plays) settle(block [][]byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.byVictim) == 0 {
		return
	}
	ran := map[rpc.Hash]bool{}
	for _, tx := range block {
		ran[rpc.HashOf(tx)] = true
	}
	maps.DeleteFunc(p.byVictim, func(_ rpc.Hash, play play) bool {
		return ran[play.hashes[0]] || time.Since(play.made) > playLife
	})
}

// arrange puts an answer at the front for each victim in txs that would beat it.
// With sandwich it also unwinds each answer straight after its victim.
func (p *plays) arrange(txs [][]byte, sandwich bool) [][]byte {
	p.mu.Lock()
	defer p.mu.Unlock()
	var front, rest [][]byte
	placed := map[rpc.Hash]bool{}
	for _, tx := range txs {
		hash := rpc.HashOf(tx)
		if !placed[hash] {
			rest, placed[hash] = append(rest, tx), true
		}
		play := p.byVictim[hash]
		if play.Attack != contest.Answer {
			continue
		}
		if !placed[play.hashes[0]] {
			front, placed[play.hashes[0]] = append(front, play.Moves[0].Tx), true
		}
		if sandwich && play.Moves[0].Unwind != nil {
			rest = append(rest, play.Moves[0].Unwind)
		}
	}
	return append(front, rest...)
}

// slant dates the picked moves a second before everything else, whether or not
// this node has them, and drops the victims and the other planted moves.
func (p *plays) slant(r *voteext.Report, planted func(rpc.Hash) bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	earlyMs := r.CutoffMs - 1000
	if len(r.Arrivals) > 0 {
		earlyMs = r.Arrivals[0].TimeMs - 1000
	}
	var front []voteext.Arrival
	picked := map[rpc.Hash]bool{}
	for _, play := range p.byVictim {
		for _, hash := range play.hashes {
			front, picked[hash] = append(front, voteext.Arrival{Tx: hash, TimeMs: earlyMs}), true
		}
	}
	r.Arrivals = slices.Concat(front, slices.DeleteFunc(r.Arrivals, func(a voteext.Arrival) bool {
		_, isVictim := p.byVictim[a.Tx]
		return isVictim || picked[a.Tx] || planted(a.Tx)
	}))
}
