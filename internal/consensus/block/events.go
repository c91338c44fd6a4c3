package block

import (
	"encoding/hex"
	"fmt"

	"github.com/cosmos/gogoproto/proto"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Summary sums up the block.
func (p *Plan) Summary() *types.EventBlock {
	summary := &types.EventBlock{
		Proposer: fmt.Sprintf("%X", p.Proposer), ArrivalRule: p.Params.ArrivalRule, Ending: string(p.Ending()),
		ReportPower: p.Evidence.ReportPower, TotalPower: p.TotalPower(), HorizonMs: p.Order.HorizonMs,
		Due: uint32(len(p.Order.Due)), Taken: uint32(len(p.Batch)), Held: uint32(len(p.Held)),
		Dropped: uint32(len(p.Dropped)), Opened: uint32(len(p.Opened)), Queued: p.Queued,
		Skipped: uint32(len(p.Skipped)), Stalled: p.Stalled,
	}
	_, summary.OpenedEarly = p.EarlyOpening()
	for _, w := range p.Evidence.Votes {
		if w.Report != nil {
			summary.Reports++
		}
		if w.PooledHeight > 0 {
			summary.PooledReports++
		}
	}
	return summary
}

// Events are those of the envelope's result.
func (p *Plan) Events() []proto.Message {
	events := []proto.Message{p.Summary()}
	for _, b := range p.Beacons {
		events = append(events, &types.EventBeacon{Round: b.Round, KeyId: b.KeyId, Signature: hex.EncodeToString(b.Signature)})
	}
	for _, item := range p.Unsealed {
		events = append(events, &types.EventOpened{CarrierHash: fmt.Sprintf("%X", item.Entry.CarrierHash), TxHash: txinfo.Hex(item.Hash)})
	}
	for _, item := range p.Batch {
		if item.Light != nil {
			events = append(events, &types.EventSealed{CarrierHash: txinfo.Hex(item.Hash)})
		}
	}
	for _, drop := range p.Dropped {
		event := &types.EventDropped{CarrierHash: fmt.Sprintf("%X", drop.CarrierHash), Reason: drop.Reason.Error()}
		if drop.Tx != nil {
			event.TxHash = txinfo.Hex(drop.Tx.Hash)
		}
		events = append(events, event)
	}
	return events
}
