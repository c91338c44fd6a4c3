package adversary

import (
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/fairorder/fairchain/internal/client/rpc"
	voteext "github.com/fairorder/fairchain/vote_extensions"
)

// playLife is how long a play is kept if no block ever holds its answer.
const playLife = 5 * time.Minute

// plays are the front-runner's answers that have not run yet.
type plays struct {
	mu       sync.Mutex
	byVictim map[rpc.Hash]play
}

type play struct {
	answer []byte
	hash   rpc.Hash
	made   time.Time
}

func (p *plays) add(victim rpc.Hash, answer []byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.byVictim == nil {
		p.byVictim = map[rpc.Hash]play{}
	}
	p.byVictim[victim] = play{answer, rpc.HashOf(answer), time.Now()}
}

// settle forgets the plays whose answers are in a committed block.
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
		return ran[play.hash] || time.Since(play.made) > playLife
	})
}

// arrange puts an answer at the front for each victim in txs that would beat it.
func (p *plays) arrange(txs [][]byte) [][]byte {
	p.mu.Lock()
	defer p.mu.Unlock()
	var front, rest [][]byte
	placed := map[rpc.Hash]bool{}
	for _, tx := range txs {
		hash := rpc.HashOf(tx)
		if play, isVictim := p.byVictim[hash]; isVictim && !placed[play.hash] {
			front, placed[play.hash] = append(front, play.answer), true
		}
		if !placed[hash] {
			rest, placed[hash] = append(rest, tx), true
		}
	}
	return append(front, rest...)
}

// slant drops the victims from a report, and dates the answers a second before
// everything else.
func (p *plays) slant(r *voteext.Report) {
	p.mu.Lock()
	defer p.mu.Unlock()
	answers := map[rpc.Hash]bool{}
	for _, play := range p.byVictim {
		answers[play.hash] = true
	}
	var front, rest []voteext.Arrival
	for _, a := range r.Arrivals {
		if _, isVictim := p.byVictim[a.Tx]; answers[a.Tx] {
			front = append(front, voteext.Arrival{Tx: a.Tx, TimeMs: r.Arrivals[0].TimeMs - 1000})
		} else if !isVictim {
			rest = append(rest, a)
		}
	}
	r.Arrivals = slices.Concat(front, rest)
}
