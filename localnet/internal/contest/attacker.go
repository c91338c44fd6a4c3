package contest

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// maxOffers bounds what an attacker remembers. Past it, it forgets all.
const maxOffers = 1 << 16

// AttackerAccount is the account that the named attacker plays with.
func AttackerAccount(name string) *rpc.Account { return rpc.Derive("attacker/" + name) }

// Attacker answers each victim with a claim of its own. It knows only what is
// public: the offers in blocks, and the bytes of the victim's transaction.
type Attacker struct {
	client  *rpc.Client
	account *rpc.Account
	// delays says how far each of the client's nodes is.
	delays []time.Duration

	mu     sync.Mutex
	offers map[string][]offer // by victim
	count  int
}

// NewAttacker makes an attacker whose account has been looked up.
func NewAttacker(client *rpc.Client, account *rpc.Account, delays []time.Duration) *Attacker {
	return &Attacker{client: client, account: account, delays: delays, offers: map[string][]offer{}}
}

// Learn takes note of tx, if it offers the attacker a prize.
func (a *Attacker) Learn(tx []byte) {
	o, ok := readOffer(tx)
	if !ok || o.attacker != a.account.Address.String() {
		return
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.count == maxOffers {
		a.offers, a.count = map[string][]offer{}, 0
	}
	a.offers[o.victim] = append(a.offers[o.victim], o)
	a.count++
}

// Answer returns the attacker's move against tx, or nil if tx is no victim's.
// It copies a claim that it can read, and guesses at a sealed one. If firstHop
// is set, nobody else has tx yet.
func (a *Attacker) Answer(tx []byte) (answer []byte, firstHop bool) {
	claim, readable := ReadClaim(tx)
	if !readable {
		var carrier types.MsgSeal
		if _, sealed := readMsgs(tx, &carrier); !sealed {
			return nil, false
		}
		claim.Player = carrier.Sender
	}
	offers := a.take(claim.Player)
	if len(offers) == 0 {
		return nil, false
	}
	target := offers[rand.IntN(len(offers))]
	for _, o := range offers {
		if o.prize == claim.Prize {
			target = o
		}
	}
	draft, err := Claim{target.attacker, target.prize}.Draft(target.amount)
	if err == nil {
		answer, _ = a.client.Sign(a.account, draft)
	}
	return answer, target.firstHop
}

func (a *Attacker) take(victim string) []offer {
	a.mu.Lock()
	defer a.mu.Unlock()
	offers := a.offers[victim]
	delete(a.offers, victim)
	a.count -= len(offers)
	return offers
}

// Strike sends an answer straight to every node at once, without the wait for
// gossip, and returns when they have it. It pays only the delay of each link.
func (a *Attacker) Strike(ctx context.Context, answer []byte) {
	ctx, cancel := context.WithTimeout(ctx, time.Second+slices.Max(a.delays))
	defer cancel()
	var calls sync.WaitGroup
	for i, node := range a.client.Nodes {
		calls.Go(func() {
			time.Sleep(a.delays[i])
			_ = node.Send(ctx, answer) // another node's gossip may have been first
		})
	}
	calls.Wait()
}
