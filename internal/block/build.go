package block

import (
	"cmp"
	"errors"
	"slices"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"

	"github.com/fairorder/fairchain/internal/arrivals"
	"github.com/fairorder/fairchain/internal/keys"
	"github.com/fairorder/fairchain/internal/state"
	"github.com/fairorder/fairchain/internal/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	// envelopeFraming bounds the transaction around an envelope, and its scalar fields.
	envelopeFraming = 256
	// minTxBytes is less than any signed transaction takes.
	minTxBytes = 100
)

// Fallback is the block that is always valid.
func (s *Setting) Fallback() ([][]byte, error) {
	envelope := s.envelope()
	envelope.Fallback = true
	entry, err := types.EncodeEnvelope(envelope)
	return [][]byte{entry}, err
}

func (s *Setting) envelope() *types.MsgEnvelope {
	return &types.MsgEnvelope{Module: s.module, Version: types.EnvelopeVersion, Height: s.Height}
}

// Build makes an honest proposer's block, of at most maxBytes.
func (s *Setting) Build(log *arrivals.Log, votes []abci.ExtendedVoteInfo, maxBytes int) ([][]byte, error) {
	envelope := s.envelope()
	envelope.Evidence = s.gather(votes)
	p := s.newPlan(envelope)
	p.Evidence = s.readEvidence(envelope.Evidence)

	ruled := s.Params.Rule() != ordering.None
	c := &proposer{plan: p, log: log, room: maxBytes - envelopeFraming}
	if ruled {
		stamped, _, _ := log.Size()
		envelope.Offered = s.offers(log)
		c.rosterTxs = min(stamped, s.Limits.RosterTxs)
		c.room -= (c.rosterTxs + s.Limits.WantedTxs) * len(txinfo.Hash{})
	}
	if c.room -= envelope.Size(); c.room < 0 {
		return nil, errors.New("the evidence leaves no room in the block")
	}
	if err := p.derive(c); err != nil {
		return nil, err
	}
	if ruled {
		c.list()
	}
	return p.entries()
}

// gather picks the extensions that count. Votes that came after the commit were
// never verified, and may hold anything.
func (s *Setting) gather(votes []abci.ExtendedVoteInfo) (signed []types.SignedExtension) {
	size := 0
	for i, vote := range votes {
		if vote.BlockIdFlag != cmtproto.BlockIDFlagCommit {
			continue
		}
		if _, err := s.readExtension(vote.VoteExtension); err != nil {
			continue
		}
		// A validator that has just been removed, or has rotated its key, may not resolve.
		key, err := s.chain.Store.Staking.GetPubKeyByConsAddr(s.ctx, vote.Validator.Address)
		if err != nil {
			continue
		}
		one := types.SignedExtension{Position: uint32(i), Extension: vote.VoteExtension, Signature: vote.ExtensionSignature}
		if one.PublicKey, err = key.Marshal(); err == nil && s.authenticate(one) == nil {
			signed, size = append(signed, one), size+framed(one.Size())
		}
	}
	// Over the limit, leave out those that cost the most bytes for their power.
	worth := func(e types.SignedExtension) int64 {
		return min(votes[e.Position].Validator.Power, 1<<42) << 20 / int64(e.Size())
	}
	slices.SortStableFunc(signed, func(a, b types.SignedExtension) int { return cmp.Compare(worth(b), worth(a)) })
	for ; size > s.Limits.EvidenceBytes; signed = signed[:len(signed)-1] {
		size -= framed(signed[len(signed)-1].Size())
	}
	slices.SortFunc(signed, func(a, b types.SignedExtension) int { return cmp.Compare(a.Position, b.Position) })
	return signed
}

// offers takes a small share of the block, unless a single body needs more.
func (s *Setting) offers(log *arrivals.Log) [][]byte {
	if bodies := log.Offers(state.MaxOffered, s.Limits.OfferedBytes/4); len(bodies) > 0 {
		return bodies
	}
	return log.Offers(1, s.Limits.OfferedBytes)
}

// proposer makes the honest choices: it goes on for as long as it can.
type proposer struct {
	plan      *Plan
	log       *arrivals.Log
	room      int
	rosterTxs int
	lacked    bool
}

func (c *proposer) fits(size int) bool {
	if framed(size) > c.room {
		return false
	}
	c.room -= framed(size)
	return true
}

func (c *proposer) unlock(number uint64, lock keys.Lock) ([]byte, bool, error) {
	shares := c.plan.Evidence.messages(func(ext *types.Extension) []byte {
		for _, batch := range ext.Shares {
			if batch.Batch == number {
				return batch.Shares
			}
		}
		return nil
	})
	proof, ok, err := c.plan.chain.Store.Keys.Combine(c.plan.ctx, lock, shares)
	return proof, ok && c.fits(len(proof)), err
}

func (c *proposer) open(item *Item) bool { return c.fits(len(item.Body)) }

func (c *proposer) pick() (order []txinfo.Hash) {
	for _, a := range c.log.Oldest(c.room/minTxBytes, nil) {
		order = append(order, a.Hash)
	}
	return order
}

func (c *proposer) body(hash txinfo.Hash) (txinfo.Tx, bool) {
	tx, ok := c.find(hash)
	c.lacked = !ok
	// A queued carrier also takes an empty item in the envelope.
	return tx, ok && c.fits(len(tx.Body)+2)
}

func (c *proposer) find(hash txinfo.Hash) (txinfo.Tx, bool) {
	if body := c.plan.Evidence.Bodies[hash]; body != nil {
		return c.plan.chain.Reader.Read(body), true
	}
	return c.log.Body(hash)
}

// list fills in what the proposer says of its own log.
func (c *proposer) list() {
	p, settled := c.plan, c.plan.Settled()
	var roster, wanted []txinfo.Hash
	for _, a := range c.log.Oldest(c.rosterTxs, settled) {
		roster = append(roster, a.Hash)
	}
	for _, hash := range p.Left {
		if !c.lacked || len(wanted) == p.Limits.WantedTxs {
			break
		}
		if _, ok := c.find(hash); !ok || len(wanted) == 0 {
			wanted = append(wanted, hash)
		}
	}
	p.Envelope.Roster, p.Envelope.Wanted = txinfo.Join(roster), txinfo.Join(wanted)
	p.Envelope.Offered = slices.DeleteFunc(p.Envelope.Offered, func(body []byte) bool { return settled(p.chain.Reader.Read(body)) })
}
