package abci

import (
	"fmt"

	cmtabci "github.com/cometbft/cometbft/abci/types"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/node/panics"
)

// AppExtension is an application's own use of vote extensions, such as a price
// oracle. Its bytes travel inside the module's extension and the envelope, so the
// application injects nothing into blocks. Every node must have the same one.
type AppExtension struct {
	Extend sdk.ExtendVoteHandler
	Verify sdk.VerifyVoteExtensionHandler
	// Apply runs before a block's transactions, if the block has extensions from
	// over two thirds of the power. Their signatures are checked, but they may
	// have skipped Verify. If it fails, its changes are undone and the block goes on.
	Apply func(ctx sdk.Context, votes []AppVote) error
	// FirstEntry is for an application whose PreBlocker and Extend read the votes from
	// the block's first entry. It encodes them as its own PrepareProposal did, and those
	// two then get the result ahead of the block's transactions. Apply may then be nil.
	//
	// The votes are the last commit's. Each extension has passed Verify, and has had its
	// signature checked and removed. All are empty unless over two thirds of the power
	// have one. An error stops the node, as a PreBlocker's does.
	FirstEntry func(cmtabci.ExtendedCommitInfo) ([]byte, error)
}

// AppVote is one validator's part of an AppExtension, from the previous height.
type AppVote struct {
	Validator cmtabci.Validator
	Extension []byte
}

func (n *Node) appExtension(ctx sdk.Context, plan *block.Plan, req *cmtabci.RequestExtendVote) (_ []byte, err error) {
	if n.config.AppExtension == nil {
		return nil, nil
	}
	defer panics.Recover(n.logger, &err)
	own := *req
	if own.Txs, err = n.withFirstEntry(ctx, plan, req.ProposedLastCommit, req.Txs[1:]); err != nil {
		return nil, err
	}
	res, err := n.config.AppExtension.Extend(ctx, &own)
	if err != nil {
		return nil, err
	}
	// The node stops if it rejects its own vote, so ask first.
	if err := n.verifyApp(ctx, cmtabci.RequestVerifyVoteExtension{Hash: req.Hash, Height: req.Height}, res.VoteExtension); err != nil {
		return nil, err
	}
	return res.VoteExtension, nil
}

func (n *Node) verifyApp(ctx sdk.Context, req cmtabci.RequestVerifyVoteExtension, own []byte) error {
	if len(own) == 0 {
		return nil
	}
	if n.config.AppExtension == nil {
		return fmt.Errorf("the application has no extension of its own, and was sent %d bytes", len(own))
	}
	req.VoteExtension = own
	res, err := n.config.AppExtension.Verify(ctx, &req)
	if err == nil && !res.IsAccepted() {
		err = fmt.Errorf("the application rejects its own part, of %d bytes", len(own))
	}
	return err
}

func (n *Node) applyAppExtension(ctx sdk.Context, plan *block.Plan) (err error) {
	defer panics.Recover(n.logger, &err)
	var votes []AppVote
	var power int64
	for _, w := range plan.Evidence.Votes {
		if w.Extension != nil && len(w.Extension.App) > 0 {
			votes, power = append(votes, AppVote{w.Validator, w.Extension.App}), power+w.Validator.Power
		}
	}
	if 3*power <= 2*plan.TotalPower() {
		return nil
	}
	ctx, keep := ctx.CacheContext()
	if err = n.config.AppExtension.Apply(ctx, votes); err == nil {
		keep()
	}
	return err
}
