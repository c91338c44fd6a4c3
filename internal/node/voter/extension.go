// Package voter makes what an honest validator attaches to its precommit.
package voter

import (
	"slices"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/internal/node/keyholder"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Vote is what a validator knows of the block that it precommits.
type Vote struct {
	Terms  types.Terms
	Limits state.Limits
	// Keyed is set while shuffle or blind is on.
	Keyed bool
	// Compact is set if the report may take that form.
	Compact bool
	// Settled names the transactions that the block deals with, and their rivals.
	Settled func(txinfo.Tx) bool
	// TooLate, if set, names those that would time out before they ran.
	TooLate func(txinfo.Tx) bool
	// Queue is the queue after the block's openings, without the batch that it
	// seals. The block may never be decided, so that batch must get no share.
	Queue state.Queue

	// App is the application's own part.
	App []byte
	// SignerBytes, unless zero, bounds the request to sign the vote. TooLarge is
	// then told of each part that is left out.
	SignerBytes int
	TooLarge    func(part string, bytes int)
}

// On describes the vote on a block.
func On(p *block.Plan, blockHash []byte) Vote {
	return Vote{
		Terms: p.NextTerms(blockHash), Limits: p.Limits,
		Keyed: p.Params.Keyed(), Compact: p.Compact, Settled: p.Settled(), Queue: p.After,
	}
}

// Extend makes the extension, from the state before the block.
func (v Vote) Extend(ctx sdk.Context, log *arrivals.Log, holder *keyholder.Holder) *types.Extension {
	ext := &types.Extension{Version: types.ExtensionVersion, BlockHash: v.Terms.BlockHash}
	v.fitWhole(ext, v.shares(ctx, holder))
	if budget := v.keyBytes(ext); v.Keyed && budget > 0 {
		ext.KeyMessage = holder.Message(ctx, budget)
	}
	if ordering.Rule(v.Terms.ArrivalRule) != ordering.None {
		ext.Report, ext.Bodies = v.report(log, v.room(ext))
	}
	return ext
}

// report keeps the report and its bodies within room bytes together.
func (v Vote) report(log *arrivals.Log, room int) (encoded []byte, bodies [][]byte) {
	roster, wanted := txinfo.Set(txinfo.Split(v.Terms.Roster)), txinfo.Set(txinfo.Split(v.Terms.Wanted))
	said := arrivals.Reported{Height: v.Terms.Height, BlockHash: v.Terms.BlockHash}
	// One more than fits shows that the report is full, and where to cut it.
	stamped, cutoffMs := log.Cut(int(v.Terms.MaxReportTxs)+1, func(tx txinfo.Tx) bool {
		if wanted[tx.Hash] && len(tx.Body) > v.largestBody() {
			said.Oversized = append(said.Oversized, tx.Hash)
			return true
		}
		return v.Settled(tx) || v.TooLate != nil && v.TooLate(tx)
	})

	report := voteext.Report{CutoffMs: cutoffMs}
	end, bodyBytes := v.endOfYoung(stamped, roster), int(v.Terms.MaxWantedBytes)
	for i, a := range stamped {
		left := room
		if wanted[a.Hash] {
			bodyBytes, left = bodyBytes-len(a.Body), room-len(a.Body)-tagBytes
		}
		if i == end || bodyBytes < 0 || left < leastReportBytes {
			report.CutoffMs = a.TimeMs - 1
			break
		}
		room = left
		report.Arrivals = append(report.Arrivals, voteext.Arrival{Tx: a.Hash, TimeMs: a.TimeMs})
	}

	terms := v.Terms
	terms.MaxReportBytes = min(terms.MaxReportBytes, uint32(room))
	codec := voteext.NewCodec(terms)
	encoded, kept := codec.Encode(report)
	if v.Compact {
		encoded = codec.Compact(encoded)
	}
	for _, a := range stamped[:kept] {
		said.Named = append(said.Named, a.Hash)
		if !roster[a.Hash] && kept < len(report.Arrivals) {
			said.Crowding = append(said.Crowding, a.Hash)
		}
		if wanted[a.Hash] {
			bodies = append(bodies, a.Body)
		}
	}
	for i := kept; kept < len(report.Arrivals) && i < min(len(stamped), v.Limits.RosterTxs); i++ {
		if a := stamped[i]; a.Old && !roster[a.Hash] {
			said.Behind = append(said.Behind, a.Hash)
		}
	}
	log.Reported(said)
	return encoded, bodies
}

// floodFactor is how many times YoungTxs make a flood.
const floodFactor = 4

// endOfYoung gives the first arrival that a report leaves to the next roster. In a
// flood most must wait for that in any case, so a report that is long enough
// already spells none out.
func (v Vote) endOfYoung(stamped []arrivals.Arrival, roster map[txinfo.Hash]bool) int {
	var young []int
	for i, a := range stamped {
		if !a.Old && !roster[a.Hash] {
			young = append(young, i)
		}
	}
	allowed := v.Limits.YoungTxs
	switch {
	case len(young) <= allowed:
		return len(stamped)
	case len(young) <= floodFactor*allowed:
		return young[allowed]
	}
	first, _ := slices.BinarySearch(young, allowed)
	return young[first]
}

// batchesPerVote is enough for the queue to catch up after a stall.
const batchesPerVote = 4

func (v Vote) shares(ctx sdk.Context, holder *keyholder.Holder) (shares []types.BatchShares) {
	room := v.Limits.ShareBytes
	for i, batch := range v.Queue.Shut[:min(len(v.Queue.Shut), batchesPerVote)] {
		own := holder.Shares(ctx, state.Lock(batch))
		if len(own) == 0 || len(own) > state.MaxShareBytes {
			continue
		}
		// The oldest goes out even if blocks have shrunk since it was sealed.
		if room -= len(own); room < 0 && len(shares) > 0 {
			break
		}
		shares = append(shares, types.BatchShares{Batch: v.Queue.Head + uint64(i), Shares: own})
	}
	return shares
}
