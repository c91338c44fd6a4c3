package explain

import (
	"fmt"
	"regexp"

	abci "github.com/cometbft/cometbft/abci/types"
	cmttypes "github.com/cometbft/cometbft/types"

	txtypes "github.com/cosmos/cosmos-sdk/types/tx"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/classes"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// The outcomes of a block, and the statuses of a transaction.
const (
	pending = "pending"
	notDue  = "not-due"
	left    = "left"
	held    = "held"
	queued  = "queued"
	run     = "run"
	dropped = "dropped"
)

const (
	whyHeld     = "it is due, but its signer has an earlier sequence outstanding"
	whyReleased = "it was held until its signer's earlier sequence had a place"
)

// listing makes a block's rows.
type listing struct {
	chain   block.Chain
	entries cmttypes.Txs
	results []*abci.ExecTxResult
	rows    []types.ExplainedTx
	plan    *block.Plan // or nil
	// ordered finds the rows of the order and the reports. What comes out of the
	// queue is kept apart, since a copy of it may be in the order too.
	ordered map[txinfo.Hash]int
}

func newListing(chain block.Chain, entries cmttypes.Txs, results []*abci.ExecTxResult) *listing {
	return &listing{chain: chain, entries: entries, results: results, ordered: map[txinfo.Hash]int{}}
}

// addEntries lists a block that has no plan.
func (l *listing) addEntries() {
	for i, body := range l.entries {
		if _, err := types.DecodeEnvelope(body); i > 0 || err != nil {
			row := l.add(run)
			l.describe(row, l.chain.Reader.Read(body))
			l.enter(row, i)
		}
	}
}

func (l *listing) addPlan(p *block.Plan) {
	l.plan = p
	l.addOpenings(p)
	l.addOrder(p)
	l.addBatch(p)
	for _, w := range p.Evidence.Votes {
		if w.Report == nil {
			continue
		}
		for place, a := range w.Report.Arrivals {
			row := l.row(a.Tx)
			row.Arrivals = append(row.Arrivals, types.ExplainedArrival{Report: uint32(w.Position), Place: uint32(place + 1), TimeMs: a.TimeMs})
		}
	}
}

func (l *listing) addOpenings(p *block.Plan) {
	fromQueue := func(outcome string, tx *txinfo.Tx, carrier []byte) *types.ExplainedTx {
		row := l.add(outcome)
		row.FromQueue, row.CarrierHash = true, fmt.Sprintf("%X", carrier)
		if tx != nil {
			l.describe(row, *tx)
		}
		return row
	}
	for i, item := range p.Opened {
		row := fromQueue(run, &item.Tx, item.Entry.CarrierHash)
		row.SkippedEvidence = item.Origin.Skipped
		l.enter(row, 1+i)
	}
	passed := passedOver(p)
	for _, drop := range p.Dropped {
		if len(drop.CarrierHash) > 0 || drop.Tx == nil || !passed[drop.Tx.Hash] {
			fromQueue(dropped, drop.Tx, drop.CarrierHash).Reason = drop.Reason.Error()
		}
	}
}

func passedOver(p *block.Plan) map[txinfo.Hash]bool {
	passed := map[txinfo.Hash]bool{}
	for _, body := range p.Envelope.Passed {
		passed[txinfo.Sum(body)] = true
	}
	return passed
}

// addOrder lists the due transactions, as if the block had ended before them all.
func (l *listing) addOrder(p *block.Plan) {
	for i, hash := range p.Order.Due {
		row := l.row(hash)
		row.Outcome, row.Reason, row.Place = left, whyLeft(p.Ending()), uint32(i+1)
		if i < len(p.Order.TimesMs) {
			row.AgreedMs = p.Order.TimesMs[i]
		}
	}
	for i, group := range p.Order.Groups {
		for _, n := range group {
			l.row(p.Order.Txs[n]).Group = uint32(i + 1)
		}
	}
}

func whyLeft(ending block.Ending) string {
	switch ending {
	case block.Full:
		return "it is due, but the block or the queue was full"
	case block.Missing:
		return "it is due, but the block ends where the proposer lacked a body"
	}
	return "it is due, but the proposer ended the block early"
}

// addBatch says what became of the part of the order that the block reached.
func (l *listing) addBatch(p *block.Plan) {
	settle := func(tx txinfo.Tx, outcome, reason string) *types.ExplainedTx {
		row := l.row(tx.Hash)
		row.Outcome, row.Reason = outcome, reason
		l.describe(row, tx)
		return row
	}
	index, furthest := 1+len(p.Opened), uint32(0)
	for _, item := range p.Taken() {
		row := settle(item.Tx, map[bool]string{false: run, true: queued}[p.Queued], "")
		if furthest = max(furthest, row.Place); item.Origin.Skipped {
			row.SkippedEvidence, row.Reason = true, whySkipped(p.Class(item.Tx))
		} else if row.Place < furthest {
			row.Reason = whyReleased
		}
		if !p.Queued || item.SDKCarrier() {
			l.enter(row, index)
			index++
		}
	}
	for _, tx := range p.Held {
		settle(tx, held, whyHeld)
	}
	passed := passedOver(p)
	for _, drop := range p.Dropped {
		if len(drop.CarrierHash) == 0 && drop.Tx != nil && passed[drop.Tx.Hash] {
			settle(*drop.Tx, dropped, drop.Reason.Error())
		}
	}
}

func whySkipped(class classes.Class) string {
	if class.Skip == classes.Stalled {
		return "ordering was stalled, and its class then lets a proposer add it without reports"
	}
	return "its class lets a proposer add it without reports, after the batch"
}

// add returns a new row, which is good until the next is added.
func (l *listing) add(outcome string) *types.ExplainedTx {
	l.rows = append(l.rows, types.ExplainedTx{Outcome: outcome, Index: -1})
	return &l.rows[len(l.rows)-1]
}

func (l *listing) row(hash txinfo.Hash) *types.ExplainedTx {
	if _, ok := l.ordered[hash]; !ok {
		l.ordered[hash] = len(l.rows)
		row := l.add(notDue)
		row.Hash, row.Reason = txinfo.Hex(hash), "too little of the power has reported it, or has reported up to its time"
	}
	return &l.rows[l.ordered[hash]]
}

func (l *listing) describe(row *types.ExplainedTx, tx txinfo.Tx) {
	row.Hash, row.Carrier = txinfo.Hex(tx.Hash), tx.Carrier
	if l.plan != nil && !row.FromQueue {
		row.DelayMs = uint32(l.plan.Class(tx).Delay.Milliseconds())
	}
	if tx.Flaw != nil || tx.Light != nil {
		return
	}
	row.Signer, _ = l.chain.Store.Accounts.AddressCodec().BytesToString([]byte(tx.Slots[0].Signer)) // the decoder has read it
	var raw txtypes.TxRaw
	var body txtypes.TxBody
	if raw.Unmarshal(tx.Body) == nil && body.Unmarshal(raw.BodyBytes) == nil {
		row.Memo = clip(body.Memo)
	}
}

// enter marks a row as one of the block's entries.
func (l *listing) enter(row *types.ExplainedTx, index int) {
	row.Index = int32(index)
	if index >= len(l.results) || l.results[index].IsOK() {
		return
	}
	// A carrier that fails joins no queue.
	row.Outcome, row.Code, row.Reason = run, l.results[index].Code, whyFailed(l.results[index].Log)
}

// logNoise is what the SDK puts around the cause of a failure.
var logNoise = regexp.MustCompile(`^failed to execute message; message index: \d+: | \[\S+\.go:\d+\]`)

// whyFailed gives a result's log. Of a long one it keeps the end, where the SDK puts the kind of error.
func whyFailed(log string) string {
	if log = logNoise.ReplaceAllString(log, ""); len(log) > maxClipBytes {
		return "it failed: … " + clip(log[len(log)-maxClipBytes:])
	}
	return "it failed: " + clip(log)
}
