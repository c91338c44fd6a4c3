package bench

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"time"

	cmttypes "github.com/cometbft/cometbft/types"

	"cosmossdk.io/log/v2"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/internal/node/keyholder"
	"github.com/fairorder/fairchain/internal/node/mempool"
	"github.com/fairorder/fairchain/internal/node/shares"
	"github.com/fairorder/fairchain/internal/node/voter"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/seal"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	blockTime = time.Second
	// voteDelay is from a proposal to the precommits on it, across the world.
	voteDelay = 300 * time.Millisecond
)

// ordering is a setting of the three parameters.
type ordering struct {
	rule           string
	shuffle, blind bool
}

var stock = ordering{rule: "none"}

// chain is many validators in one process. The first two run the whole
// application: one proposes every block, and the other checks it and is timed.
// The rest each keep their own arrival log and key shares, and vote with the
// chain's own code on the first one's state.
type chain struct {
	*simnet.Network
	r       *run
	senders *senders
	block   block.Chain
	voters  []standIn
	ruled   bool
	coming  []delivery
	// included lets a late delivery be skipped, as a node would refuse it.
	included map[txinfo.Hash]bool
	// gossiped has the share messages that validators sent after the last commit.
	gossiped [][]byte
	// deposit pays for light carriers.
	deposit seal.Deposit
	// say, if set, replaces every validator's report.
	say func(validator int, terms types.Terms) []byte
}

type standIn struct {
	log    *arrivals.Log
	holder *keyholder.Holder
	shares *shares.Pool
}

const apps = 2

// Helper, Fatalf and TempDir are what the driver asks of a test.
func (r *run) Helper() {}

func (r *run) Fatalf(format string, args ...any) { r.must(fmt.Errorf(format, args...)) }

func (r *run) TempDir() string {
	dir, err := os.MkdirTemp(r.dir, "")
	r.must(err)
	return dir
}

// newChain has blocks large enough for the workload, and otherwise the defaults.
func (r *run) newChain(o ordering, powers []int64, senders int, edit func(*types.Params)) *chain {
	c := &chain{r: r, senders: r.newSenders(senders), ruled: o.rule != "none", included: map[txinfo.Hash]bool{}}
	c.Network = simnet.NewWithStandIns(r, apps, simnet.Config{
		Powers: powers, AppMempool: o.blind, PoolTxs: 1 << 20, Genesis: c.senders.genesis,
		Consensus: func(p *cmttypes.ConsensusParams) { p.Block.MaxBytes, p.Block.MaxGas = cmp.Or(r.blockBytes, 64<<20), -1 },
		Params: func(p *types.Params) {
			p.ArrivalRule, p.Shuffle, p.Blind = o.rule, o.shuffle, o.blind
			edit(p)
		},
	})
	c.block = c.Nodes[0].Parts().Chain
	c.Gossip = c.noteShares
	for _, n := range c.Nodes[apps:] {
		holder := keyholder.New(c.block.Store.Keys, n.Home, nil, log.NewNopLogger())
		c.voters = append(c.voters, standIn{log: arrivals.New(arrivals.DefaultBounds(), c.Now), holder: holder, shares: shares.New(shares.Config{
			Store: c.block.Store, Holder: holder, Gossips: o.blind, Wake: func() {}, Simulated: true, Logger: log.NewNopLogger(),
		})})
	}
	c.next()
	for (o.shuffle || o.blind) && c.Key() == nil {
		if c.next(); c.Height() > 500 {
			r.must(errors.New("the validators made no key in 500 blocks"))
		}
	}
	if o.blind {
		c.openDeposit()
	}
	return c
}

// deliver hands a transaction to one validator.
func (c *chain) deliver(validator int, tx txinfo.Tx) {
	switch {
	case c.included[tx.Hash]:
	case validator < apps:
		c.r.must(c.Nodes[validator].Submit(tx.Body))
	default:
		c.r.must(c.voters[validator-apps].log.Add(inTurn{}, tx, c.Now()))
	}
}

// send hands a new transaction to the nodes that run the application.
func (c *chain) send() txinfo.Hash {
	tx := c.block.Reader.Read(c.senders.next())
	for v := range apps {
		c.deliver(v, tx)
	}
	return tx.Hash
}

// inTurn is the state as a stand-in's log needs it: each sender sends only once.
type inTurn struct{}

func (inTurn) Sequence(string) uint64          { return 0 }
func (inTurn) Used(txinfo.Slot) bool           { return false }
func (inTurn) Queued(txinfo.Slot) bool         { return false }
func (inTurn) Delay(txinfo.Tx) time.Duration   { return 0 }
func (inTurn) Window() arrivals.Load           { return arrivals.Unlimited }
func (inTurn) QueuedLoad(string) arrivals.Load { return arrivals.Load{} }

// measured is one block. Times are in milliseconds.
type measured struct {
	traffic                  traffic
	wireBytes, ran, unsealed float64
	prepareCPU, processCPU   float64
	process, execute, whole  float64
	// checkerCPU is all that the block cost the validator that did not propose it.
	checkerCPU float64
}

// next runs one block.
func (c *chain) next() (m measured) {
	c.r.must(c.r.ctx.Err())
	c.wait(blockTime - voteDelay)
	proposer, checker := c.Nodes[0], c.Nodes[1]
	var p *simnet.Proposal
	prepare := timed(func() { p = proposer.Propose(c.LastVotes()) })
	process := timed(func() {
		if !checker.Process(p) {
			c.r.Fatalf("the proposal for height %d was rejected", p.Height)
		}
	})
	c.wait(voteDelay)
	plan := c.plan(p)
	var votes []*simnet.Vote
	extend := timed(func() { votes = append(votes, checker.Extend(p)) })
	votes = append(append(votes, proposer.Extend(p)), c.standInVotes(p, plan)...)
	for i, vote := range votes {
		if c.say != nil {
			votes[i] = c.reword(vote, plan.NextTerms(p.Hash()))
		}
	}

	checker.Cut = true // so that it runs the block apart from the other, under the clock
	b := c.Decide(p, votes)
	execute := timed(checker.Finalize)
	commit := timed(checker.Commit)
	checker.Cut = false

	m = measured{
		traffic: trafficOf(b), wireBytes: wireBytes(b), prepareCPU: prepare.cpu, processCPU: process.cpu, process: process.wall, execute: execute.wall,
		whole:      prepare.wall + process.wall + extend.wall + execute.wall + commit.wall,
		checkerCPU: process.cpu + extend.cpu + execute.cpu + commit.cpu,
	}
	for i, result := range b.Result.TxResults {
		if !result.IsOK() {
			c.r.Fatalf("entry %d of block %d failed: %s", i, b.Height, result.Log)
		}
		if c.included[txinfo.Sum(b.Txs[i])] = true; len(b.Txs[i]) == txBytes && (i > 0 || plan == nil) {
			m.ran++
		}
	}
	if plan != nil {
		m.unsealed = float64(len(plan.Unsealed))
		c.follow(plan)
		c.gossipShares(plan, &m)
	}
	return m
}

func (c *chain) follow(plan *block.Plan) {
	removals := mempool.Removals(plan)
	for _, d := range removals {
		c.included[d.Hash] = true
	}
	for _, v := range c.voters {
		v.log.Commit(inTurn{}, plan.Height, removals)
	}
}

// plan is nil on a stock chain.
func (c *chain) plan(p *simnet.Proposal) *block.Plan {
	env, err := c.block.Env(c.Nodes[0].Context(), block.Header{Height: p.Height, Time: p.Time, LastCommit: p.LastCommit})
	c.r.must(err)
	if !env.Enveloped {
		return nil
	}
	plan, err := env.Check(p.Txs)
	c.r.must(err)
	return plan
}

func (c *chain) standInVotes(p *simnet.Proposal, plan *block.Plan) (votes []*simnet.Vote) {
	ctx, hash := c.Nodes[0].Context().WithBlockHeight(p.Height), p.Hash()
	var vote voter.Vote
	if plan != nil {
		vote = voter.On(plan, hash)
		vote.SignerBytes, vote.TooLarge = c.r.signing.limit, func(string, int) { c.r.signing.leftOut++ }
	}
	for i, v := range c.voters {
		var extension []byte
		if plan != nil {
			var err error
			extension, err = voteext.Encode(vote.Extend(ctx, v.log, v.holder))
			c.r.must(err)
		}
		c.r.signing.note(p, extension)
		votes = append(votes, c.Nodes[apps+i].Vote(p, hash, extension))
	}
	return votes
}

func (c *chain) reword(vote *simnet.Vote, terms types.Terms) *simnet.Vote {
	extension, err := voteext.Encode(&types.Extension{Version: types.ExtensionVersion, BlockHash: vote.BlockHash, Report: c.say(vote.Node.Index, terms)})
	c.r.must(err)
	return vote.With(extension)
}
