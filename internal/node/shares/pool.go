// Package shares is one node's pool of shares for the queue's shut batches, from
// which it opens them when it proposes. Shares come from the evidence of any
// block, and from gossip.
//
// The pool learns of a batch only from committed state, so no share leaves
// through it for a block that is not decided. It keeps and relays only shares
// that it has checked, and no more of them than a key's threshold.
package shares

import (
	"maps"
	"sync"
	"time"

	"cosmossdk.io/log/v2"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/node/keyholder"
)

// Config is what a pool works with.
type Config struct {
	Store  *state.Store
	Holder *keyholder.Holder
	// Gossips is set under the app mempool. Wake then says that Reap has something.
	Gossips bool
	Wake    func()
	// MaxMessageBytes is the most that peers take, or zero for no limit.
	MaxMessageBytes int
	// Simulated says that nothing may run in the background.
	Simulated bool
	Logger    log.Logger
}

// Pool is safe for concurrent use.
type Pool struct {
	config Config

	mu sync.Mutex
	// height is that of the last commit that the pool has seen.
	height  int64
	gossips bool
	batches map[uint64]*batch // by their number in the queue
	early   earlyMessages
	// wasteLeft is the work that bad messages may still cause at this height.
	wasteLeft int
	working   bool
}

type batch struct {
	round      uint64
	collection *keys.Collection
	// own works out this validator's shares. It is nil once that has begun.
	own func() []byte
	// unchecked has each validator's shares from committed evidence.
	unchecked map[string][]byte
	outbox    [][]byte
}

// New builds a node's pool.
func New(config Config) *Pool { return &Pool{config: config, batches: map[uint64]*batch{}} }

// Committed brings the pool up to a block that has just been committed, and
// sends this validator's shares for the batch that it sealed. The context holds
// the state after it. The plan is nil on a stock chain.
func (p *Pool) Committed(ctx sdk.Context, height int64, plan *block.Plan) error {
	q, gossips, err := p.read(ctx)
	if err != nil {
		return err
	}
	for i, shut := range q.Shut {
		if _, err := p.batch(ctx, q.Head+uint64(i), state.Lock(shut)); err != nil {
			return err
		}
	}
	defer p.startWork()
	p.mu.Lock()
	defer p.mu.Unlock()
	p.height, p.gossips, p.wasteLeft = height, gossips, maxWaste
	p.early.forgetAbove(uint64(height) + 1)
	maps.DeleteFunc(p.batches, func(number uint64, _ *batch) bool { return number < q.Head })
	if plan == nil {
		return nil
	}
	for number, b := range p.batches {
		for _, msg := range plan.Shares(number) {
			b.unchecked[string(msg.Validator)] = msg.Payload
		}
	}
	return nil
}

func (p *Pool) read(ctx sdk.Context) (q state.Queue, gossips bool, err error) {
	store := p.config.Store
	if q, err = store.Queue(ctx); err != nil || !p.config.Gossips || len(q.Shut) == 0 {
		return q, false, err
	}
	rules, err := store.Rules(ctx)
	if err != nil {
		return q, false, err
	}
	policy, err := store.Policy(ctx)
	return q, rules.GossipShares && !policy.NoEarlyOpening, err
}

// batch finds or begins the record of a batch in committed state. Only the
// consensus calls use it, and they come one at a time.
func (p *Pool) batch(ctx sdk.Context, number uint64, lock keys.Lock) (*batch, error) {
	p.mu.Lock()
	b := p.batches[number]
	p.mu.Unlock()
	if b != nil {
		return b, nil
	}
	collection, err := p.config.Store.Keys.Collect(ctx, lock)
	if err != nil {
		return nil, err
	}
	b = &batch{round: lock.Round, collection: collection, own: p.config.Holder.Prepare(ctx, lock), unchecked: map[string][]byte{}}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.batches[number] = b
	return b, nil
}

// A Prover makes the proof that opens a batch of the queue, from the pool and the
// shares in a proposal's evidence, if they are enough.
type Prover func(number uint64, lock keys.Lock, evidence []keys.Message) (proof []byte, ok bool, err error)

// maxOpeningTime is after how long a proposer starts on no further batch. One that
// overran timeout_propose would lose its round, and the next would begin again.
const maxOpeningTime = 400 * time.Millisecond

// Prover returns one for a single proposal, which reads committed state through ctx.
func (p *Pool) Prover(ctx sdk.Context) Prover {
	var spent time.Duration
	return func(number uint64, lock keys.Lock, evidence []keys.Message) ([]byte, bool, error) {
		if spent > maxOpeningTime && !p.config.Simulated {
			return nil, false, nil
		}
		defer func(began time.Time) { spent += time.Since(began) }(time.Now())
		b, err := p.batch(ctx, number, lock)
		if err != nil {
			return nil, false, err
		}
		return p.config.Store.Keys.Prove(ctx, b.collection, evidence)
	}
}
