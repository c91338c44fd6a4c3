package abci

import (
	"fmt"

	cmtabci "github.com/cometbft/cometbft/abci/types"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/node/panics"
	"github.com/fairorder/fairchain/internal/node/proposer"
)

func (n *Node) prepareProposal(ctx sdk.Context, req *cmtabci.RequestPrepareProposal) (*cmtabci.ResponsePrepareProposal, error) {
	n.resume()
	n.planning.Lock()
	defer n.planning.Unlock()
	n.discardOptimistic() // SDK 0.54+
	h := block.Header{Height: req.Height, Time: req.Time, Proposer: req.ProposerAddress}
	h.LastCommit.Round = req.LocalLastCommit.Round
	for _, vote := range req.LocalLastCommit.Votes {
		h.LastCommit.Votes = append(h.LastCommit.Votes, cmtabci.VoteInfo{Validator: vote.Validator, BlockIdFlag: vote.BlockIdFlag})
	}
	env, err := n.parts().Chain.Env(ctx, h)
	if err != nil {
		return nil, err
	}
	if !env.Enveloped {
		return n.config.PrepareProposal(ctx, proposer.WithPending(n.parts().Log, n.parts().Chain.Reader, req, env.Limits.Gas))
	}
	entries, err := n.build(ctx, env, req)
	if err != nil {
		n.logger.Error("proposing the fallback block", "height", req.Height, "cause", err)
		// CometBFT's misbehaviour evidence can leave no room even for that. An
		// empty block is rejected, but one over the limit panics this node.
		if entries, err = env.Fallback(); err != nil || proposer.Size(entries) > req.MaxTxBytes {
			entries = nil
		}
	}
	return &cmtabci.ResponsePrepareProposal{Txs: entries}, nil
}

// build makes the block, and checks it as any other validator will.
func (n *Node) build(ctx sdk.Context, env *block.Env, req *cmtabci.RequestPrepareProposal) (entries [][]byte, err error) {
	defer panics.Recover(n.logger, &err)
	if entries, err = proposer.Build(env, n.parts().Log, n.parts().Shares.Prover(ctx), req.LocalLastCommit.Votes, int(req.MaxTxBytes)); err != nil {
		return nil, err
	}
	if proposer.Size(entries) > req.MaxTxBytes {
		return nil, fmt.Errorf("the block has %d bytes, and the limit is %d", proposer.Size(entries), req.MaxTxBytes)
	}
	_, err = n.plans.Check(env, entries)
	return entries, err
}
