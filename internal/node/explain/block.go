package explain

import (
	"context"
	"fmt"
	"strings"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// explained returns all of a block's explanation, which callers must not change.
func (s *Service) explained(ctx context.Context, height int64) (*types.ExplainBlockResponse, error) {
	if res, ok := s.blocks.get(height); ok {
		return res, nil
	}
	b, err := s.block(ctx, height)
	if err != nil {
		return nil, err
	}
	res := &types.ExplainBlockResponse{Height: height, TimeMs: b.Time.UnixMilli(), Proposer: b.ProposerAddress.String()}
	plan, err := s.replay(ctx, b, res)
	if err != nil {
		return nil, err
	}
	list := newListing(s.chain, b.Txs, s.results(ctx, b))
	if plan != nil {
		list.addPlan(plan)
	} else {
		list.addEntries()
	}
	res.Transactions, res.Total = list.rows, uint32(len(list.rows))
	for _, row := range list.rows {
		switch row.Outcome {
		case run:
			res.Ran++
		case queued:
			res.Queued++
		}
	}
	s.blocks.add(res)
	return res, nil
}

// replay checks a block again, and fills in all but its transactions. The plan
// is nil if the block has none, and the note may then say why.
func (s *Service) replay(ctx context.Context, b *cmttypes.Block, res *types.ExplainBlockResponse) (*block.Plan, error) {
	if b.LastBlockID.IsZero() {
		res.Note = "this is the chain's first block, which no report comes before"
		return nil, nil
	}
	before, err := s.stateAfter(b.Height - 1)
	if err != nil {
		return nil, err
	}
	commit, err := s.lastCommit(ctx, b)
	if err != nil {
		return nil, err
	}
	env, err := s.chain.Env(before, block.Header{Height: b.Height, Time: b.Time, Proposer: b.ProposerAddress, LastCommit: commit})
	if err != nil {
		return nil, err
	}
	res.ProposerMoniker = s.moniker(before, b.ProposerAddress)
	res.ArrivalRule, res.Shuffle, res.Blind = env.Params.ArrivalRule, env.Params.Shuffle, env.Params.Blind
	if res.Stalled = env.Stalled; env.Stalled {
		res.Note = "ordering was stalled, so the messages that end a stall could skip evidence"
	}
	if env.Suspended != nil {
		res.Note = "ordering was suspended: " + env.Suspended.Error()
	}
	if !env.Enveloped {
		return nil, nil
	}
	plan, err := env.Check(b.Txs.ToSliceOfBytes())
	if err != nil {
		res.Note = "under this release, the block does not follow from its evidence: " + err.Error()
		return nil, nil //nolint:nilerr // that is the explanation
	}
	res.Ending, res.HorizonMs, res.Reports = string(plan.Ending()), plan.Order.HorizonMs, s.reports(before, plan)
	for _, beacon := range plan.Beacons {
		res.BeaconRounds = append(res.BeaconRounds, beacon.Round)
	}
	return plan, nil
}

// reports has an item for each position of the last commit.
func (s *Service) reports(ctx sdk.Context, plan *block.Plan) []types.ExplainedReport {
	reports := make([]types.ExplainedReport, len(plan.LastCommit.Votes))
	for i, vote := range plan.LastCommit.Votes {
		v := vote.Validator
		reports[i] = types.ExplainedReport{Validator: fmt.Sprintf("%X", v.Address), Moniker: s.moniker(ctx, v.Address), Power: v.Power}
		reports[i].Flaw = "it voted, but the block holds no report of it"
		if vote.BlockIdFlag != cmtproto.BlockIDFlagCommit {
			reports[i].Flaw = "its vote is not in the last commit"
		}
	}
	for _, w := range plan.Evidence.Votes {
		r := &reports[w.Position]
		if w.Report == nil {
			r.Flaw = w.Flaw.Error()
			continue
		}
		r.Flaw, r.Arrivals, r.CutoffMs, r.PooledHeight = "", uint32(len(w.Report.Arrivals)), w.Report.CutoffMs, w.PooledHeight
	}
	return reports
}

// moniker is empty for a validator that x/staking no longer knows.
func (s *Service) moniker(ctx sdk.Context, address []byte) string {
	v, _ := s.chain.Store.Validator(ctx, address)
	return clip(v.Description.Moniker)
}

const maxClipBytes = 256

// clip makes a user's text short, and valid in a protobuf string.
func clip(text string) string {
	return strings.ToValidUTF8(strings.Clone(text[:min(len(text), maxClipBytes)]), "\uFFFD")
}
