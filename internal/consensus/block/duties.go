package block

import (
	"cmp"
	"encoding/hex"
	"slices"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// maxCutoffLagMs is how far a cutoff may be behind the others'. Precommits for one
// block are never nearly so far apart.
const maxCutoffLagMs = 10_000

// recordMisses has the store count what this block shows validators to have missed.
func (p *Plan) recordMisses(ctx sdk.Context) error {
	reported, shared := p.reporters(), map[int]bool{}
	owesShares, err := p.shareHolders(ctx)
	if err != nil {
		return err
	}
	for _, vote := range p.Evidence.Votes {
		if vote.Extension != nil && slices.ContainsFunc(vote.Extension.Shares, func(s types.BatchShares) bool { return s.Batch == p.Queue.Head }) {
			shared[vote.Position] = true
		}
	}
	shown := p.showsMisses()
	asksReports := p.Params.Rule() != ordering.None && p.Terms.ArrivalRule == p.Params.ArrivalRule
	misses, dutiful, unshared := []types.Misses(nil), [][]byte(nil), int64(0)
	for i, vote := range p.LastCommit.Votes {
		// An absent vote is x/slashing's to count.
		if address := vote.Validator.Address; vote.BlockIdFlag == cmtproto.BlockIDFlagCommit {
			m := types.Misses{Validator: hex.EncodeToString(address), Blocks: 1}
			if asksReports && !reported[i] {
				m.Reports = 1
			}
			if !shared[i] && owesShares(address) {
				m.Shares, unshared = 1, unshared+vote.Validator.Power
			}
			if m.Reports+m.Shares == 0 {
				dutiful = append(dutiful, address)
			} else if shown {
				misses = append(misses, m)
			}
		}
	}
	if shut, err := p.leftShut(ctx, unshared); err != nil {
		return err
	} else if shut {
		misses = append(misses, types.Misses{Validator: hex.EncodeToString(p.Proposer), Openings: 1, Blocks: 1})
	}
	return p.chain.Store.RecordMisses(ctx, p.Proposer, p.LastCommit.Votes, misses, dutiful)
}

// showsMisses is false where an honest proposer may lack an honest validator's extension.
func (p *Plan) showsMisses() bool {
	size := 0
	for _, signed := range p.Envelope.Evidence {
		size += Framed(signed.Size())
	}
	return p.hadExtensions() && !p.Envelope.Fallback && size <= p.Limits.EvidenceBytes/2
}

func (p *Plan) hadExtensions() bool {
	abci := p.ctx.ConsensusParams().Abci
	return p.Terms.Height > 0 && abci != nil && abci.VoteExtensionsEnableHeight > 0 && abci.VoteExtensionsEnableHeight <= p.Terms.Height
}

// reporters gives the positions with a new report that is not far behind the others.
func (p *Plan) reporters() map[int]bool {
	fresh := slices.DeleteFunc(slices.Clone(p.Evidence.Votes), func(v Vote) bool { return v.Report == nil || v.PooledHeight > 0 })
	slices.SortStableFunc(fresh, func(a, b Vote) int { return cmp.Compare(a.Report.CutoffMs, b.Report.CutoffMs) })
	var medianMs, power int64
	for _, vote := range fresh {
		if 2*power < p.Evidence.FreshPower {
			medianMs, power = vote.Report.CutoffMs, power+vote.Validator.Power
		}
	}
	reported := map[int]bool{}
	for _, vote := range fresh {
		reported[vote.Position] = vote.Report.CutoffMs >= medianMs-maxCutoffLagMs || p.mayBeFull(vote)
	}
	return reported
}

// mayBeFull is generous. Clients can fill an honest report, and so hold its cutoff back.
func (p *Plan) mayBeFull(vote Vote) bool {
	const arrivalBytes = 64
	full := min(int(p.Terms.MaxReportTxs), p.Limits.YoungTxs/2, int(p.Terms.MaxReportBytes)/arrivalBytes)
	return len(p.Terms.Wanted) > 0 || len(vote.Report.Arrivals) >= full
}

// headIsOwed reports whether the votes on the previous block owed shares for the head batch.
func (p *Plan) headIsOwed() bool {
	return len(p.Queue.Shut) > 0 && p.hadExtensions() && (p.Queue.ShutBlocks > 0 || p.Queue.Shut[0].Height != p.Height-1)
}

func (p *Plan) shareHolders(ctx sdk.Context) (func(sdk.ConsAddress) bool, error) {
	var lock keys.Lock
	if p.headIsOwed() {
		lock = state.Lock(p.Queue.Shut[0])
	}
	return p.chain.Store.Keys.Holders(ctx, lock)
}

// leftShut reports whether the proposer had the shares and the room to open the
// head batch, and did not. Only it can leave out the shares of over a third.
func (p *Plan) leftShut(ctx sdk.Context, unsharedPower int64) (bool, error) {
	if !p.headIsOwed() || len(p.unlocks) > 0 || len(p.After.Open) > 0 {
		return false, nil
	}
	if p.Envelope.Fallback || 3*unsharedPower > p.TotalPower() && p.showsMisses() {
		return true, nil
	}
	_, ok, err := p.chain.Store.Keys.Combine(ctx, state.Lock(p.Queue.Shut[0]), p.Shares(p.Queue.Head))
	return ok, err
}
