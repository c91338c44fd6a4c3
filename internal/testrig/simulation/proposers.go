package simulation

import (
	"bytes"
	"crypto/sha256"
	"slices"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// draft is a proposal that a faulty proposer is rewriting. The driver does not
// say which edits are valid: if the validators accept one, it is decided, and the
// checkers judge it as they do any block.
type draft struct {
	*sim
	envelope *types.MsgEnvelope
	// txs are the entries after the envelope.
	txs [][]byte
}

type proposalFault = move[func(*draft)]

var proposalFaults = []proposalFault{
	{"fall back", (*draft).fallBack},
	{"end early", func(d *draft) { d.endEarly() }},
	{"call missing", (*draft).callMissing},
	{"leave shut", (*draft).leaveShut},
	{"list nothing", func(d *draft) { d.envelope.Roster, d.envelope.Offered = nil, nil }},
	{"list junk", func(d *draft) { d.envelope.Roster = d.bytes(32 * d.between(1, 16)) }},
	{"offer junk", func(d *draft) { d.envelope.Offered = [][]byte{d.stray(), d.bytes(50), d.stray()} }},
	{"swap", func(d *draft) { d.edit(func(txs [][]byte) [][]byte { return shuffled(d.dice, txs) }) }},
	{"skip", func(d *draft) { d.edit(func(txs [][]byte) [][]byte { return some(d.dice, 70, txs) }) }},
	{"insert", func(d *draft) {
		d.edit(func(txs [][]byte) [][]byte { return slices.Insert(txs, d.IntN(len(txs)+1), d.stray()) })
	}},
	{"pass over", (*draft).passOver},
	{"jump the queue", func(d *draft) { d.jumpQueue() }},
	{"forge evidence", (*draft).forgeEvidence},
	{"drop the envelope", func(d *draft) { d.envelope = nil }},
}

func (s *sim) propose(n *simnet.Node) *simnet.Proposal {
	commit := s.lastCommit(n)
	if s.misbehaves(n) && s.chance(50) {
		s.pickEvidence(n, commit)
	}
	p := n.Propose(commit, s.doubleSigners()...)
	if !s.misbehaves(n) || len(s.world.proposalFaults) == 0 || p.Envelope() == nil {
		return p
	}
	d := &draft{sim: s, envelope: p.Envelope(), txs: slices.Clone(p.Txs[1:])}
	fault := pick(s.dice, s.world.proposalFaults...)
	s.note("proposal: "+fault.name, n)
	if fault.do(d); d.envelope != nil {
		entry, _ := types.EncodeEnvelope(d.envelope)
		d.txs = slices.Insert(d.txs, 0, entry)
	}
	// CometBFT refuses a larger block before the app sees it.
	if simnet.Size(d.txs...) <= p.MaxTxBytes {
		p.Txs = d.txs
	}
	return p
}

// pickEvidence hides honest reports from Prepare, mostly as many as leave a quorum.
func (s *sim) pickEvidence(n *simnet.Node, commit []*simnet.Vote) {
	s.note("proposal: pick evidence", n)
	spare := s.sparePower(commit)
	for _, i := range s.Perm(len(commit)) {
		if v := commit[i]; v != nil && !s.isFaulty(v.Node) && (s.net.Last().Power(i) <= spare || s.chance(10)) {
			hidden := *v
			hidden.Extension, hidden.Signature = nil, nil
			commit[i], spare = &hidden, spare-s.net.Last().Power(i)
		}
	}
}

func (d *draft) fallBack() {
	e := d.envelope
	d.envelope, d.txs = &types.MsgEnvelope{Module: e.Module, Version: e.Version, Height: e.Height, Fallback: true}, nil
}

// edit changes the block's entries or its queued batch.
func (d *draft) edit(change func([][]byte) [][]byte) {
	if len(d.envelope.Queued) > 0 && d.chance(50) {
		d.envelope.Queued = change(d.envelope.Queued)
	} else {
		d.txs = change(d.txs)
	}
}

// endEarly cuts the batch, and returns the first transaction that it loses.
func (d *draft) endEarly() (first []byte) {
	e := d.envelope
	direct := d.txs[e.Opened:]
	keep := d.IntN(len(direct) + 1)
	if len(e.Queued) > 0 {
		cut := d.IntN(len(e.Queued))
		first, e.Queued, keep = e.Queued[cut], e.Queued[:cut], 0
		for _, body := range e.Queued {
			if len(body) == 0 {
				keep++
			}
		}
	}
	if len(first) == 0 && keep < len(direct) {
		first = direct[keep]
	}
	d.txs, e.Wanted = d.txs[:int(e.Opened)+keep], nil
	if d.chance(50) {
		e.Passed = nil
	}
	return first
}

func (d *draft) callMissing() {
	if first := d.endEarly(); len(first) > 0 {
		hash := sha256.Sum256(first)
		d.envelope.Wanted = hash[:]
	}
}

func (d *draft) leaveShut() {
	e := d.envelope
	keep := uint32(d.IntN(int(e.Opened) + 1))
	if d.chance(70) {
		e.Unlocks, keep = nil, 0
	}
	d.txs, e.Opened = slices.Delete(d.txs, int(keep), int(e.Opened)), keep
}

// passOver calls a transaction held or dropped.
func (d *draft) passOver() {
	d.edit(func(txs [][]byte) [][]byte {
		if len(txs) == 0 {
			return txs
		}
		i := d.IntN(len(txs))
		d.envelope.Passed = append(d.envelope.Passed, txs[i])
		return slices.Delete(txs, i, i+1)
	})
}

// jumpQueue runs the batch at once.
func (d *draft) jumpQueue() {
	d.leaveShut()
	for _, body := range d.envelope.Queued {
		if len(body) > 0 {
			d.txs = append(d.txs, body)
		}
	}
	d.envelope.Queued = nil
}

func (d *draft) forgeEvidence() {
	e := d.envelope
	if len(e.Evidence) < 2 {
		return
	}
	switch i := d.IntN(len(e.Evidence) - 1); d.IntN(3) {
	case 0:
		e.Evidence[i] = e.Evidence[i+1]
	case 1:
		e.Evidence[i].Extension = e.Evidence[i+1].Extension
	default:
		e.Evidence[i].Extension = d.flipped(bytes.Clone(e.Evidence[i].Extension))
	}
}

// stray is a transaction that a proposer might like to add: its own, a forgery of
// a victim's next sequence, or one that was sent before.
func (d *draft) stray() []byte {
	switch {
	case d.chance(30) && len(d.wallets.sent) > 0:
		return pick(d.dice, d.wallets.sent...)
	case d.chance(50):
		return d.forgery()
	}
	return d.sign(d.hostile(), simnet.Tx{Unordered: true}, 0)
}
