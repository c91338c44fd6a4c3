package block

import (
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Choices is all that a proposer is free in, once it has picked its evidence.
// Apart from Pick and Skip, each choice can only end something early.
type Choices interface {
	// Unlock gives the proof that opens the queue's head batch.
	Unlock(number uint64, lock keys.Lock) (proof []byte, ok bool, err error)
	// Open says whether the next transaction from the queue goes in this block.
	Open(*Item) bool
	// Pick gives the order when there is no arrival rule.
	Pick() []txinfo.Hash
	// Body gives the next transaction of the order.
	Body(txinfo.Hash) (txinfo.Tx, bool)
	// Skip calls add on each transaction that is to follow the batch without reports,
	// and learns whether it was taken. Class is a quick test that each of them must pass.
	Skip(class, add func(txinfo.Tx) bool)
}

// Plan is a block and all that follows from it. It does not change once it is made.
type Plan struct {
	*Env
	Envelope *types.MsgEnvelope
	Evidence Evidence
	Order    Order

	// Opened came out of the queue, and run first.
	Opened []*Item
	// Unsealed were decrypted in this block, whether or not they run in it.
	Unsealed []*Item
	Beacons  []types.Beacon
	// After is the queue after the openings, and before the batch joins it.
	After state.Queue

	Batch []*Item
	// Skipped follow the batch, on the proposer's word alone.
	Skipped []*Item
	// Queued is set if both join the queue. SDK carriers run all the same.
	Queued  bool
	Held    []txinfo.Tx
	Dropped []Drop
	// Left is the part of the order that the block did not reach.
	Left []txinfo.Hash

	gasLeft   uint64
	unlocks   [][]byte
	ends      []BatchEnd // of the batches from the queue
	passed    [][]byte
	refused   bool // the batch ended at a transaction that did not fit
	queueFull bool
	chunking  keys.Chunking
}

// Propose starts a block on the given evidence. The proposer fills in the
// envelope's lists, and calls Derive and then Entries.
func (s *Env) Propose(evidence []types.SignedExtension) *Plan {
	p := s.newPlan(s.envelope())
	p.Envelope.Evidence, p.Evidence = evidence, s.readEvidence(evidence)
	return p
}

func (s *Env) newPlan(envelope *types.MsgEnvelope) *Plan {
	return &Plan{Env: s, Envelope: envelope, After: s.Queue, gasLeft: s.Limits.Gas}
}

// Derive works out the block from its evidence and the proposer's choices.
func (p *Plan) Derive(c Choices) (err error) {
	if p.Order, err = p.order(p.Evidence); err != nil {
		return err
	}
	if err := p.open(c); err != nil {
		return err
	}
	return p.selectBatch(c)
}

func (p *Plan) spend(gas uint64) bool {
	p.gasLeft -= gas
	return true
}

// Taken is the batch, and then what skipped evidence.
func (p *Plan) Taken() []*Item { return append(slices.Clip(p.Batch), p.Skipped...) }

// Run lists the transactions that the block executes, after its envelope.
func (p *Plan) Run() []*Item {
	run := slices.Clone(p.Opened)
	for _, item := range p.Taken() {
		if !p.Queued || item.SDKCarrier() {
			run = append(run, item)
		}
	}
	return run
}

// Entries writes the block.
func (p *Plan) Entries() ([][]byte, error) {
	first, err := types.EncodeEnvelope(p.wholeEnvelope())
	entries := [][]byte{first}
	for _, item := range p.Run() {
		entries = append(entries, item.Body)
	}
	return entries, err
}

// wholeEnvelope takes from the envelope only what the proposer says of its own
// log, and all the rest from the plan.
func (p *Plan) wholeEnvelope() *types.MsgEnvelope {
	envelope := *p.Envelope
	envelope.Passed, envelope.Unlocks, envelope.Opened, envelope.Queued = p.passed, p.unlocks, uint32(len(p.Opened)), nil
	envelope.Skipped = uint32(len(p.Skipped))
	for _, item := range p.Taken() {
		if p.Queued && item.SDKCarrier() {
			envelope.Queued = append(envelope.Queued, nil)
		} else if p.Queued {
			envelope.Queued = append(envelope.Queued, item.Body)
		}
	}
	return &envelope
}

// NextTerms are the terms of the reports on this block.
func (p *Plan) NextTerms(blockHash []byte) types.Terms {
	terms := types.Terms{
		Height: p.Height, BlockHash: blockHash, ArrivalRule: p.Params.ArrivalRule,
		Roster: p.Envelope.Roster, Wanted: p.Envelope.Wanted,
		MaxReportBytes: uint32(p.Limits.ReportBytes),
		MaxReportTxs:   uint32(p.Limits.ReportTxs),
		MaxWantedBytes: uint32(p.Limits.WantedBytes),
	}
	if p.Envelope.Fallback {
		terms.Roster, terms.Wanted = p.Terms.Roster, p.Terms.Wanted
	}
	return terms
}

// Framed bounds the bytes that a value takes as a protobuf field or a block entry.
func Framed(size int) int { return size + 5 }

// Fallback is the block that is always valid.
func (s *Env) Fallback() ([][]byte, error) {
	envelope := s.envelope()
	envelope.Fallback = true
	entry, err := types.EncodeEnvelope(envelope)
	return [][]byte{entry}, err
}

func (s *Env) envelope() *types.MsgEnvelope {
	return &types.MsgEnvelope{Module: s.module, Version: types.EnvelopeVersion, Height: s.Height}
}
