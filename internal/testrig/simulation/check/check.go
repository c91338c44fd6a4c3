// Package check judges a simulated chain against the guarantees G2 to G9. It
// shares no code with the handlers: it has its own readers of transactions and
// reports, its own slow rules and its own shuffle. Of the module it uses only the
// protobuf types, and what a node tells of its state and its stamps.
//
// G1 needs no checker. The network fails wherever CometBFT would halt, and the
// driver wherever an honest proposal or vote is rejected.
package check

import (
	"fmt"
	"slices"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Checker follows one network. Tell it of each event as it happens.
type Checker struct {
	// Reached counts the situations that it has met.
	Reached map[string]int

	t      simnet.T
	net    *simnet.Network
	faulty map[*simnet.Node]bool
	txs    map[hash]*tx
	nodes  []*node

	// state is that after the last block.
	state  state
	roster []hash
	wanted map[hash]bool
	// reportable is what the honest votes on the last block had to report, given room.
	reportable []*tx
	// kept has the reports that a later block may use, by consensus address.
	kept     map[string]kept
	keptRule string
	room     room
	// mostGas is the highest max_gas so far.
	mostGas uint64
	shut    []batch
	open    []entry
	// overdueAt is the last height at which the head batch had been shut for the whole timeout.
	overdueAt int64
	nonces    map[slot]bool
	// secrets are the sealed transactions whose places are not final.
	secrets []*tx
	// owed are the honest transactions that a forgery made fail.
	owed []*tx
	// witnessed is set once an honest proposer has claimed a stall.
	witnessed bool
}

// New starts checking after a network's first block.
func New(t simnet.T, net *simnet.Network, faulty map[*simnet.Node]bool) *Checker {
	c := &Checker{
		Reached: map[string]int{}, t: t, net: net, faulty: faulty,
		txs: map[hash]*tx{}, nonces: map[slot]bool{},
		room: room{paid: map[string]uint64{}, free: map[string]uint64{}},
	}
	for _, n := range net.Nodes {
		c.nodes = append(c.nodes, &node{Node: n})
		c.Restarted(n)
	}
	c.state = c.readState()
	return c
}

// block is a decided block, as the checker reads it.
type block struct {
	*simnet.Block
	envelope *types.MsgEnvelope
	// opened came out of the queue, and batch was taken from the order.
	opened, batch []*tx
	// skipped follow the batch without evidence.
	skipped []*tx
	queued  bool
	drops   []*types.EventDropped
	dropped map[hash]bool
}

// Decided checks the block that the network has just decided.
func (c *Checker) Decided(decided *simnet.Block) {
	c.checkSecrets(decided.Txs...)
	after := c.readState()
	b := c.readBlock(decided)
	if b.envelope == nil {
		c.stockBlock()
	} else {
		c.checkDrops(b)
		c.checkOpenings(b, after)
		c.checkBatch(b)
		c.checkQueueing(b, after)
		c.checkResults(b)
		c.remember(b)
	}
	c.checkRoom(b)
	c.checkFunds()
	c.checkDuties()
	c.recordResults(b)
	c.state = after
}

func (c *Checker) readBlock(decided *simnet.Block) *block {
	b := &block{Block: decided, envelope: decided.Envelope(), dropped: map[hash]bool{}}
	if b.Summary() == nil {
		b.envelope = nil // a stock chain runs a forged one as any other entry, and it fails
		return b
	}
	b.opened, b.batch = c.readAll(b.Txs[1:][:b.envelope.Opened]), c.readAll(b.Txs[1+b.envelope.Opened:])
	if b.queued = len(b.envelope.Queued) > 0; b.queued {
		carriers := b.batch
		b.batch = c.readAll(b.envelope.Queued)
		for i, body := range b.envelope.Queued {
			if len(body) == 0 {
				b.batch[i], carriers = carriers[0], carriers[1:]
			}
		}
		if len(carriers) > 0 {
			c.fail("G5", "%v runs ahead of its own queued batch", carriers[0])
		}
	}
	end := len(b.batch) - int(b.envelope.Skipped)
	b.batch, b.skipped = b.batch[:end:end], b.batch[end:]
	b.drops = simnet.Events[*types.EventDropped](decided)
	for _, drop := range b.drops {
		b.dropped[fromHex(drop.TxHash)] = true
	}
	c.Reached["ending "+b.Summary().Ending]++
	c.Reached[fmt.Sprintf("blocks under %s, shuffle %t, blind %t", c.state.params.ArrivalRule, c.state.params.Shuffle, c.state.params.Blind)]++
	return b
}

func (c *Checker) stockBlock() {
	if c.state.ordered {
		c.fail("G4", "ordering is on, and the block has no envelope")
	}
	c.Reached["blocks under none, shuffle false, blind false"]++
	c.roster, c.wanted, c.reportable, c.kept = nil, nil, nil, nil
	for _, n := range c.nodes {
		clear(n.stamps)
	}
}

// remember keeps what the reports on this block refer to.
func (c *Checker) remember(b *block) {
	if !b.envelope.Fallback {
		c.roster, c.wanted = hashes(b.envelope.Roster), setOf(hashes(b.envelope.Wanted))
	}
	c.noteReportable(b.Block, c.sidelinedBy(b.envelope, b.Txs[1:], b.dropped))
	for _, t := range c.readAll(b.envelope.Offered) {
		t.offered = true
	}
	for _, t := range slices.Concat(b.batch, b.skipped) {
		t.left = true
	}
}

func (c *Checker) fail(guarantee, format string, args ...any) {
	c.t.Helper()
	c.t.Fatalf("%s is broken at height %d: %s", guarantee, c.net.Height(), fmt.Sprintf(format, args...))
}

func setOf[T comparable](items []T) map[T]bool {
	set := make(map[T]bool, len(items))
	for _, item := range items {
		set[item] = true
	}
	return set
}
