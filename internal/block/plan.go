package block

import (
	"slices"

	"github.com/fairorder/fairchain/internal/keys"
	"github.com/fairorder/fairchain/internal/state"
	"github.com/fairorder/fairchain/internal/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// choices is all that a proposer is free in, once it has picked its evidence.
// Apart from pick, each choice can only end something early.
type choices interface {
	// unlock gives the proof that opens the queue's head batch.
	unlock(number uint64, lock keys.Lock) (proof []byte, ok bool, err error)
	// open says whether the next transaction from the queue goes in this block.
	open(*Item) bool
	// pick gives the order when there is no arrival rule.
	pick() []txinfo.Hash
	// body gives the next transaction of the order.
	body(txinfo.Hash) (txinfo.Tx, bool)
}

// Plan is a block and all that follows from it. It does not change once it is made.
type Plan struct {
	*Setting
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
	// Queued is set if the batch joins the queue. Its carriers run all the same.
	Queued  bool
	Held    []txinfo.Tx
	Dropped []Drop
	// Left is the part of the order that the block did not reach.
	Left []txinfo.Hash

	gasLeft   uint64
	unlocks   [][]byte
	passed    [][]byte
	refused   bool // the walk ended at a transaction that did not fit
	queueFull bool
}

func (s *Setting) newPlan(envelope *types.MsgEnvelope) *Plan {
	return &Plan{Setting: s, Envelope: envelope, After: s.Queue, gasLeft: s.Limits.Gas}
}

// derive works out the block from its evidence and the proposer's choices.
func (p *Plan) derive(c choices) (err error) {
	if p.Order, err = p.order(p.Evidence); err != nil {
		return err
	}
	if err := p.open(c); err != nil {
		return err
	}
	return p.take(c)
}

func (p *Plan) spend(gas uint64) bool {
	p.gasLeft -= gas
	return true
}

// Run lists the transactions that the block executes, after its envelope.
func (p *Plan) Run() []*Item {
	run := slices.Clone(p.Opened)
	for _, item := range p.Batch {
		if !p.Queued || item.Carrier {
			run = append(run, item)
		}
	}
	return run
}

// entries writes the block. It takes from the envelope only what the proposer
// says of its own log, and all the rest from the plan.
func (p *Plan) entries() ([][]byte, error) {
	envelope := *p.Envelope
	envelope.Passed, envelope.Unlocks, envelope.Opened, envelope.Queued = p.passed, p.unlocks, uint32(len(p.Opened)), nil
	for _, item := range p.Batch {
		if p.Queued && item.Carrier {
			envelope.Queued = append(envelope.Queued, nil)
		} else if p.Queued {
			envelope.Queued = append(envelope.Queued, item.Body)
		}
	}
	first, err := types.EncodeEnvelope(&envelope)
	entries := [][]byte{first}
	for _, item := range p.Run() {
		entries = append(entries, item.Body)
	}
	return entries, err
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

// framed bounds the bytes that a value takes as a protobuf field or a block entry.
func framed(size int) int { return size + 5 }
