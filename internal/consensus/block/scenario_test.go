package block_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/datadriven"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// TestScenarios runs the files in testdata. Each is a list of commands, with the
// expected answer under "----". After a change that is meant, write the answers
// again and read the diff:
//
//	go test ./internal/consensus/block -rewrite
//
// A transaction is named SIGNER[/SEQUENCE][:LABEL], and exists once it is named.
// So alice is Alice's sequence 0, and alice:buy and alice:sell are rivals of it.
//
//	chain [powers=(25,25,25,25)] [version=2] [PARAMS]
//		Starts anew, with validators val1, val2 and so on, and commits empty
//		blocks until they can report and any threshold key is live.
//	params PARAMS
//		Changes rule, shuffle, blind, reveal-timeout, max-sealed-txs, max-gas
//		or max-bytes, from the next block.
//	txs
//		Describes transactions, one a line: NAME, and any of gas=N, memo-bytes=N,
//		timeout-height=N, unordered, garbage, seals=NAME, declares=GAS, garbled
//		and fails.
//	reports
//		Sets the votes on the last block, one a line: VALIDATOR, its arrivals as
//		NAME or NAME@MS, and any of cutoff=MS (1000), attaches=(NAMES), silent,
//		absent, garbage, other-block and no-shares. The rest have seen nothing.
//	propose [by=VALIDATOR] [CHOICES]
//		Builds the next block, checks it, and shows it. The choices are
//		ignores=(VALIDATORS), lacks=(NAMES), stops-before=NAME, picks=(NAMES),
//		leaves-shut and fallback.
//	tamper EDITS
//		Checks a copy of that block, changed as in tamper_test.go.
//	commit
//		Executes that block, and shows what failed and what is in the queue.
//	advance [blocks=1] [CHOICES]
//		Proposes and commits, with validators proposing in turn.
func TestScenarios(t *testing.T) {
	datadriven.Walk(t, "testdata", func(t *testing.T, path string) {
		if strings.HasSuffix(path, "limits.txt") && cmttypes.MaxSignatureSize < 1000 {
			t.Skip("its figures are for a CometBFT that keeps room for ML-DSA signatures")
		}
		var c *chain
		dir := t.TempDir()
		datadriven.RunTest(t, path, func(t *testing.T, d *datadriven.TestData) string {
			a := &args{t: t, list: d.CmdArgs}
			defer a.requireAllRead()
			if d.Cmd == "chain" {
				c = newChain(t, dir, a)
				return fmt.Sprintf("next block: %d", c.height)
			}
			require.NotNil(t, c, "%s: start with chain", d.Pos)
			return c.do(d, a)
		})
	})
}

func (c *chain) do(d *datadriven.TestData, a *args) string {
	switch d.Cmd {
	case "params":
		c.setParams(a)
	case "txs":
		c.eachLine(d.Input, c.describeTx)
	case "reports":
		c.reports = map[string]report{}
		c.eachLine(d.Input, c.setReport)
	case "propose":
		c.propose(c.readChoices(a))
		return c.showBlock(c.plan)
	case "tamper":
		plan, err := c.check(c.tamper(a))
		if err != nil {
			return "rejected: " + c.withNames(err.Error())
		}
		return "accepted\n" + c.showBlock(plan)
	case "commit":
		return c.commit() + c.showQueue()
	case "advance":
		var failures string
		for range a.number("blocks", 1) {
			c.propose(c.readChoices(a))
			failures += c.commit()
		}
		return failures + c.showQueue()
	default:
		d.Fatalf(c.t, "unknown command %q", d.Cmd)
	}
	return ""
}

func (c *chain) eachLine(input string, read func(name string, a *args)) {
	for line := range strings.Lines(input) {
		name, list, err := datadriven.ParseLine(line)
		require.NoError(c.t, err)
		a := &args{t: c.t, list: list}
		read(name, a)
		a.requireAllRead()
	}
}

// choices is a proposer that does as the scenario says.
type choices struct {
	chain *chain
	plan  *block.Plan

	proposer    *validator
	ignores     []string
	lacks       []txinfo.Hash
	picks       []txinfo.Hash
	stopsBefore []txinfo.Hash
	leavesShut  bool
	fallback    bool
	bodies      map[txinfo.Hash]*transaction
}

func (c *chain) readChoices(a *args) *choices {
	inTurn := c.validators[int(c.height)%len(c.validators)]
	return &choices{
		chain:       c,
		proposer:    c.validator(a.text("by", inTurn.name)),
		ignores:     a.values("ignores"),
		lacks:       c.hashes(a.values("lacks")),
		picks:       c.hashes(a.values("picks")),
		stopsBefore: c.hashes(a.values("stops-before")),
		leavesShut:  a.flag("leaves-shut", false),
		fallback:    a.flag("fallback", false),
		bodies:      c.byHash,
	}
}

func (p *choices) Unlock(number uint64, lock keys.Lock) ([]byte, bool, error) {
	if p.leavesShut {
		return nil, false, nil
	}
	return p.chain.store.Keys.Combine(p.chain.ctx, lock, p.plan.Shares(number))
}

func (p *choices) Open(item *block.Item) bool { return !slices.Contains(p.stopsBefore, item.Hash) }

func (p *choices) Pick() []txinfo.Hash { return p.picks }

func (p *choices) Skip(_, _ func(txinfo.Tx) bool) {}

func (p *choices) Body(hash txinfo.Hash) (txinfo.Tx, bool) {
	return p.plan.Read(p.bodies[hash].body), !p.missing(hash) && !slices.Contains(p.stopsBefore, hash)
}

func (p *choices) missing(hash txinfo.Hash) bool {
	return slices.Contains(p.lacks, hash) && p.plan.Evidence.Bodies[hash] == nil
}

// propose keeps the checker's plan and not the builder's, so that all that a
// scenario shows follows from the block's bytes.
func (c *chain) propose(p *choices) {
	c.header = c.nextHeader(p.proposer)
	var err error
	c.entries, err = c.build(p)
	require.NoError(c.t, err)
	c.plan, err = c.check(c.entries)
	require.NoError(c.t, err, "the block was rejected as it was built")
}

func (c *chain) build(p *choices) ([][]byte, error) {
	env := c.env()
	if p.fallback {
		return env.Fallback()
	}
	// Every signed vote goes in, sound or not, to show what a checker makes of it.
	var evidence []types.SignedExtension
	for i, v := range c.validators {
		if r := c.reports[v.name]; !r.absent && !r.silent && !slices.Contains(p.ignores, v.name) {
			evidence = append(evidence, c.sign(i, c.extension(v, env.Terms)))
		}
	}
	p.plan = env.Propose(evidence)
	if err := p.plan.Derive(p); err != nil {
		return nil, err
	}
	if left := p.plan.Left; len(left) > 0 && p.missing(left[0]) {
		wanted := slices.DeleteFunc(slices.Clone(left), func(hash txinfo.Hash) bool { return !p.missing(hash) })
		p.plan.Envelope.Wanted = txinfo.Join(wanted)
	}
	return p.plan.Entries()
}

// check does what ProcessProposal does.
func (c *chain) check(entries [][]byte) (*block.Plan, error) {
	env := c.env()
	plan, err := env.Check(entries)
	if err != nil {
		return nil, err
	}
	return plan, env.Authenticate(plan.Envelope.Evidence)
}
