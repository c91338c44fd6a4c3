package abci

import (
	cmtabci "github.com/cometbft/cometbft/abci/types"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/node/metrics"
	"github.com/fairorder/fairchain/internal/node/panics"
	"github.com/fairorder/fairchain/internal/node/voter"
	voteext "github.com/fairorder/fairchain/vote_extensions"
)

// extendVote never fails: a vote with an empty extension still counts.
func (n *Node) extendVote(ctx sdk.Context, req *cmtabci.RequestExtendVote) (*cmtabci.ResponseExtendVote, error) {
	n.resume()
	n.clock.Check(req.Height, req.Time)
	encoded, err := n.extension(ctx, req)
	if err != nil {
		n.logger.Error("voting with an empty extension", "height", req.Height, "cause", err)
		encoded = nil
	}
	metrics.ExtensionBytes.Set(float64(len(encoded)))
	return &cmtabci.ResponseExtendVote{VoteExtension: encoded}, nil
}

func (n *Node) extension(ctx sdk.Context, req *cmtabci.RequestExtendVote) (_ []byte, err error) {
	defer panics.Recover(n.logger, &err)
	n.planning.Lock()
	defer n.planning.Unlock()
	h := block.Header{Height: req.Height, Time: req.Time, Proposer: req.ProposerAddress, LastCommit: req.ProposedLastCommit}
	plan, err := n.plans.For(ctx, h, req.Txs)
	if err != nil || plan == nil {
		return nil, err
	}
	vote := voter.On(plan, req.Hash)
	vote.TooLate = n.parts().Mempool.TooLate()
	vote.SignerBytes, vote.TooLarge = n.signerBytes, func(part string, bytes int) {
		n.logger.Error("voting without "+part+", for which "+voter.SignerOption+" leaves no room", "height", req.Height, "bytes", bytes)
	}
	if vote.App, err = n.appExtension(ctx, plan, req); err != nil {
		n.logger.Error("voting without the application's extension", "height", req.Height, "cause", err)
	}
	ext := vote.Extend(ctx, n.parts().Log, n.parts().Holder)
	if len(ext.Report) > 0 {
		n.saveReport()
	}
	return voteext.Encode(ext)
}
