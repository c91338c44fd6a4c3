package block

import (
	"bytes"
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Check rebuilds a block that must have an envelope, and returns its plan if it
// comes out the same. It does not check signatures; Authenticate does.
func (s *Env) Check(entries [][]byte) (*Plan, error) {
	if len(entries) == 0 {
		return nil, reject("envelope", "the block has none")
	}
	envelope, err := types.DecodeEnvelope(entries[0])
	if err != nil {
		return nil, reject("envelope", "the first entry: %w", err)
	}
	if envelope.Height != s.Height || envelope.Module != s.module {
		return nil, reject("envelope", "it is for height %d and module %q", envelope.Height, envelope.Module)
	}
	entries = slices.Clone(entries)
	if entries[0], err = s.checkPacked(envelope, entries[0]); err != nil {
		return nil, err
	}
	p := s.newPlan(envelope)
	if envelope.Fallback {
		if fallback, err := s.Fallback(); err != nil || !slices.EqualFunc(entries, fallback, bytes.Equal) {
			return nil, reject("envelope", "a fallback block must hold nothing else")
		}
		return p, nil
	}
	if err := s.checkPositions(envelope.Evidence); err != nil {
		return nil, err
	}
	if err := s.checkLists(envelope); err != nil {
		return nil, err
	}
	p.Evidence = s.readEvidence(envelope.Evidence)
	c, err := s.claims(envelope, entries[1:])
	if err != nil {
		return nil, err
	}
	if err := p.Derive(c); err != nil {
		return nil, err
	}
	if err := p.compare(entries); err != nil {
		return nil, err
	}
	return p, p.checkWanted()
}

func (s *Env) checkLists(e *types.MsgEnvelope) error {
	roster, offeredBytes := txinfo.Split(e.Roster), 0
	for _, body := range e.Offered {
		offeredBytes += len(body)
	}
	switch {
	case s.Params.Rule() == ordering.None && len(e.Roster)+len(e.Wanted)+len(e.Offered) > 0:
		return reject("roster", "there is no arrival rule, so nothing can be listed, wanted or offered")
	case e.Stalled && (!s.Rules.Classes || s.Params.Rule() == ordering.None):
		return reject("envelope", "it says that ordering is stalled, where nothing can be")
	case len(e.Roster) != len(txinfo.Hash{})*len(txinfo.Set(roster)):
		return reject("roster", "it repeats a hash or ends inside one")
	case len(roster) > s.Limits.RosterTxs:
		return reject("roster", "it has %d entries, and the limit is %d", len(roster), s.Limits.RosterTxs)
	case len(e.Offered) > state.MaxOffered || offeredBytes > s.Limits.OfferedBytes:
		return reject("offers", "there are %d, with %d bytes; the limits are %d and %d", len(e.Offered), offeredBytes, state.MaxOffered, s.Limits.OfferedBytes)
	}
	return nil
}

func (p *Plan) compare(got [][]byte) error {
	want, err := p.Entries()
	if err != nil {
		return err
	}
	for i := 1; i < max(len(got), len(want)); i++ {
		switch {
		case i >= len(want):
			return reject("order", "entry %d is %X, where the evidence ends the block", i, txinfo.Sum(got[i]))
		case i >= len(got):
			return reject("order", "the block ends at entry %d, where its envelope puts %X", i, txinfo.Sum(want[i]))
		case !bytes.Equal(got[i], want[i]):
			return reject("order", "entry %d is %X, where the evidence puts %X", i, txinfo.Sum(got[i]), txinfo.Sum(want[i]))
		}
	}
	if !bytes.Equal(got[0], want[0]) {
		return reject("order", "what the envelope passes over, unlocks or queues does not follow from the evidence")
	}
	return nil
}

// checkWanted requires the wanted list to start where the block ends, to follow
// the order, and to name no body that the evidence holds.
func (p *Plan) checkWanted() error {
	wanted, left := txinfo.Split(p.Envelope.Wanted), p.Left
	if len(wanted) > p.Limits.WantedTxs || len(p.Envelope.Wanted) != len(wanted)*len(txinfo.Hash{}) {
		return reject("wanted", "the list has %d bytes, and the limit is %d hashes", len(p.Envelope.Wanted), p.Limits.WantedTxs)
	}
	for i, hash := range wanted {
		at := slices.Index(left, hash)
		if at < 0 || i == 0 && at > 0 {
			return reject("wanted", "%X is not due at that place", hash)
		}
		if p.Evidence.Bodies[hash] != nil {
			return reject("wanted", "the body of %X is in the evidence", hash)
		}
		left = left[at+1:]
	}
	return nil
}

// claimed is the choices that a block shows its proposer to have made.
type claimed struct {
	unlocks [][]byte
	opened  uint32
	order   []txinfo.Hash
	skipped [][]byte
	bodies  map[txinfo.Hash][]byte
	reader  *txinfo.Reader
}

func (s *Env) claims(e *types.MsgEnvelope, txs [][]byte) (*claimed, error) {
	if int64(e.Opened) > int64(len(txs)) {
		return nil, reject("order", "the envelope opens %d transactions, and the block has %d", e.Opened, len(txs))
	}
	c := &claimed{unlocks: e.Unlocks, opened: e.Opened, bodies: map[txinfo.Hash][]byte{}, reader: s.chain.Reader}
	add := func(body []byte) txinfo.Hash {
		hash := txinfo.Sum(body)
		c.bodies[hash] = body
		return hash
	}
	var taken [][]byte
	direct := txs[e.Opened:]
	for _, body := range e.Queued {
		if len(body) == 0 && len(direct) > 0 {
			body, direct = direct[0], direct[1:]
		}
		taken = append(taken, body)
	}
	if taken = append(taken, direct...); int64(e.Skipped) > int64(len(taken)) {
		return nil, reject("order", "the envelope has %d transactions skip evidence, and the block takes %d", e.Skipped, len(taken))
	}
	batch := len(taken) - int(e.Skipped)
	c.skipped = taken[batch:]
	for _, body := range taken[:batch] {
		c.order = append(c.order, add(body))
	}
	for _, body := range e.Passed {
		add(body)
	}
	return c, nil
}

func (c *claimed) Skip(_, add func(txinfo.Tx) bool) {
	for _, body := range c.skipped {
		if !add(c.reader.Read(body)) {
			return
		}
	}
}

func (c *claimed) Unlock(uint64, keys.Lock) (proof []byte, ok bool, err error) {
	if len(c.unlocks) == 0 {
		return nil, false, nil
	}
	proof, c.unlocks = c.unlocks[0], c.unlocks[1:]
	return proof, true, nil
}

func (c *claimed) Open(*Item) bool {
	if c.opened == 0 {
		return false
	}
	c.opened--
	return true
}

func (c *claimed) Pick() []txinfo.Hash { return c.order }

func (c *claimed) Body(hash txinfo.Hash) (txinfo.Tx, bool) {
	body, ok := c.bodies[hash]
	if !ok {
		return txinfo.Tx{}, false
	}
	return c.reader.Read(body), true
}
