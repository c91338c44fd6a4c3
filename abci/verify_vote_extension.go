package abci

import (
	cmtabci "github.com/cometbft/cometbft/abci/types"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/node/metrics"
	"github.com/fairorder/fairchain/internal/node/panics"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func (n *Node) verifyVoteExtension(ctx sdk.Context, req *cmtabci.RequestVerifyVoteExtension) (*cmtabci.ResponseVerifyVoteExtension, error) {
	if err := n.verify(ctx, req); err != nil {
		// The sender is not authenticated yet, so anyone could flood the log from here.
		n.logger.Debug("rejected a vote extension", "height", req.Height, "cause", err)
		metrics.Rejected("extension")
		return &cmtabci.ResponseVerifyVoteExtension{Status: cmtabci.ResponseVerifyVoteExtension_REJECT}, nil
	}
	return &cmtabci.ResponseVerifyVoteExtension{Status: cmtabci.ResponseVerifyVoteExtension_ACCEPT}, nil
}

func (n *Node) verify(ctx sdk.Context, req *cmtabci.RequestVerifyVoteExtension) (err error) {
	if len(req.VoteExtension) == 0 {
		return nil
	}
	defer panics.Recover(n.logger, &err)
	ext, err := voteext.Decode(req.VoteExtension)
	if err != nil {
		return err
	}
	if err := n.checkBounds(ctx, req.Height, ext); err != nil {
		return err
	}
	return n.verifyApp(ctx, *req, ext.App)
}

// checkBounds needs the state before the block, which is the one that its votes were made in.
func (n *Node) checkBounds(ctx sdk.Context, height int64, ext *types.Extension) error {
	if n.app.LastBlockHeight() != height-1 {
		return nil
	}
	if n.boundsHeight != height {
		bounds, err := n.parts().Chain.ExtensionBounds(ctx)
		if err != nil {
			return err
		}
		n.bounds, n.boundsHeight = bounds, height
	}
	return n.bounds.Check(ext)
}
