// Package proposer makes an honest validator's blocks from its arrival log.
package proposer

import (
	"errors"
	"slices"

	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/consensus/reportcode"
	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/internal/node/shares"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

const (
	// envelopeFraming bounds the transaction around an envelope, and its scalar fields.
	envelopeFraming = 256
	// minTxBytes is less than any signed transaction takes.
	minTxBytes = 100
	// maxSkipTries leaves room for those that wait behind a transaction that cannot skip.
	maxSkipTries = 1 << 14
)

// Build makes a block of at most maxBytes.
func Build(s *block.Env, log *arrivals.Log, prove shares.Prover, votes []abci.ExtendedVoteInfo, maxBytes int) ([][]byte, error) {
	p := s.Propose(s.SelectEvidence(votes))
	envelope, ruled := p.Envelope, s.Params.Rule() != ordering.None
	c := &proposer{plan: p, log: log, prove: prove, room: maxBytes - envelopeFraming}
	if ruled {
		stamped, _, _ := log.Size()
		envelope.Offered = offers(s, log)
		c.rosterTxs = min(stamped, s.Limits.RosterTxs)
		c.room -= (c.rosterTxs + s.Limits.WantedTxs) * len(txinfo.Hash{})
	}
	if c.room -= envelope.Size(); c.room < 0 {
		return nil, errors.New("the evidence leaves no room in the block")
	}
	// Only CometBFT's evidence of misbehaviour can leave less.
	c.mayOpen = c.room >= s.Limits.OpenBytes
	if err := p.Derive(c); err != nil {
		return nil, err
	}
	if ruled {
		c.list()
	}
	return p.PackedEntries()
}

// offers takes a small share of the block, unless a single body needs more.
func offers(s *block.Env, log *arrivals.Log) [][]byte {
	if bodies := log.Offers(state.MaxOffered, s.Limits.OfferedBytes/4); len(bodies) > 0 {
		return bodies
	}
	return log.Offers(1, s.Limits.OfferedBytes)
}

// proposer makes the honest choices: it goes on for as long as it can.
type proposer struct {
	plan      *block.Plan
	log       *arrivals.Log
	prove     shares.Prover
	room      int
	rosterTxs int
	lacked    bool
	mayOpen   bool
}

func (c *proposer) fits(size int) bool {
	if block.Framed(size) > c.room {
		return false
	}
	c.room -= block.Framed(size)
	return true
}

func (c *proposer) Unlock(number uint64, lock keys.Lock) ([]byte, bool, error) {
	if !c.mayOpen {
		return nil, false, nil
	}
	proof, ok, err := c.prove(number, lock, c.plan.Shares(number))
	return proof, ok && c.fits(len(proof)), err
}

func (c *proposer) Open(item *block.Item) bool { return c.fits(len(item.Body)) }

func (c *proposer) Pick() (order []txinfo.Hash) {
	for _, a := range c.log.Oldest(c.room/minTxBytes, nil) {
		order = append(order, a.Hash)
	}
	return order
}

func (c *proposer) Body(hash txinfo.Hash) (txinfo.Tx, bool) {
	tx, ok := c.find(hash)
	c.lacked = !ok
	// A queued carrier also takes an empty item in the envelope.
	return tx, ok && c.fits(len(tx.Body)+2)
}

func (c *proposer) Skip(class, add func(txinfo.Tx) bool) {
	for _, a := range c.log.Oldest(maxSkipTries, func(tx txinfo.Tx) bool { return !class(tx) }) {
		if size := block.Framed(len(a.Body)); size <= c.room && add(a.Tx) {
			c.room -= size
		}
	}
}

func (c *proposer) find(hash txinfo.Hash) (txinfo.Tx, bool) {
	if body := c.plan.Evidence.Bodies[hash]; body != nil {
		return c.plan.Read(body), true
	}
	return c.log.Body(hash)
}

// list fills in what the proposer says of its own log.
func (c *proposer) list() {
	p, settled := c.plan, c.plan.Settled()
	var wanted []txinfo.Hash
	for _, hash := range p.Left {
		if !c.lacked || len(wanted) == p.Limits.WantedTxs {
			break
		}
		if _, ok := c.find(hash); !ok || len(wanted) == 0 {
			wanted = append(wanted, hash)
		}
	}
	p.Envelope.Stalled = p.Rules.Classes && len(p.Left) == 0 && (p.StillStalled() || c.log.Stalled(p.Quorum(), txinfo.Set(p.Order.Due)))
	p.Envelope.Roster, p.Envelope.Wanted = txinfo.Join(c.roster(settled)), txinfo.Join(wanted)
	p.Envelope.Offered = slices.DeleteFunc(p.Envelope.Offered, func(body []byte) bool { return settled(p.Read(body)) })
}

// leastStamped is the number of reported arrivals from which a roster's stamps save more than they take.
const leastStamped = 100

// roster ends with its stamps where they help, if the limit and the block leave room.
func (c *proposer) roster(settled func(txinfo.Tx) bool) (roster []txinfo.Hash) {
	var timesMs []int64
	for _, a := range c.log.Oldest(c.rosterTxs, settled) {
		roster, timesMs = append(roster, a.Hash), append(timesMs, a.TimeMs)
	}
	p := c.plan
	if !p.Compact || p.Params.Rule() != ordering.Median || len(roster)*len(p.LastCommit.Votes) < leastStamped {
		return roster
	}
	stamped := slices.Concat(roster, reportcode.StampEntries(timesMs))
	if len(stamped) > p.Limits.RosterTxs || (len(stamped)-c.rosterTxs)*len(txinfo.Hash{}) > c.room {
		return roster
	}
	return stamped
}
