package abci

import (
	"fmt"
	"time"

	cmtabci "github.com/cometbft/cometbft/abci/types"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/block"
	voteext "github.com/fairorder/fairchain/vote_extensions"
)

// maxClockOffset is how far from the other validators a clock may be before its
// log says so. Precommits for one block are seldom this far apart.
const maxClockOffset = 5 * time.Second

// voted is when this node last precommitted.
type voted struct {
	height int64
	at     time.Time
}

// extendVote never fails: a vote with an empty extension still counts.
func (n *Node) extendVote(ctx sdk.Context, req *cmtabci.RequestExtendVote) (*cmtabci.ResponseExtendVote, error) {
	n.checkClock(req)
	encoded, err := n.extension(ctx, req)
	if err != nil {
		n.logger.Error("voting with an empty extension", "height", req.Height, "cause", err)
		encoded = nil
	}
	metrics.extensionBytes.Set(float64(len(encoded)))
	return &cmtabci.ResponseExtendVote{VoteExtension: encoded}, nil
}

func (n *Node) extension(ctx sdk.Context, req *cmtabci.RequestExtendVote) (_ []byte, err error) {
	defer n.recoverInto(&err)
	h := block.Header{Height: req.Height, Time: req.Time, Proposer: req.ProposerAddress, LastCommit: req.ProposedLastCommit}
	plan, err := n.judge(ctx, h, req.Txs)
	if err != nil || plan == nil {
		return nil, err
	}
	ext := plan.Vote(req.Hash).Extend(ctx, n.log, n.holder)
	if ext.App, err = n.appExtension(ctx, req); err != nil {
		n.logger.Error("voting without the application's extension", "height", req.Height, "cause", err)
	}
	return voteext.Encode(ext)
}

func (n *Node) appExtension(ctx sdk.Context, req *cmtabci.RequestExtendVote) (_ []byte, err error) {
	if n.config.AppExtension == nil {
		return nil, nil
	}
	defer n.recoverInto(&err)
	own := *req
	own.Txs = req.Txs[1:]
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

func (n *Node) verifyVoteExtension(ctx sdk.Context, req *cmtabci.RequestVerifyVoteExtension) (*cmtabci.ResponseVerifyVoteExtension, error) {
	if err := n.verify(ctx, req); err != nil {
		// The sender is not authenticated yet, so anyone could flood the log from here.
		n.logger.Debug("rejected a vote extension", "height", req.Height, "cause", err)
		metrics.rejections.WithLabelValues("extension").Inc()
		return &cmtabci.ResponseVerifyVoteExtension{Status: cmtabci.ResponseVerifyVoteExtension_REJECT}, nil
	}
	return &cmtabci.ResponseVerifyVoteExtension{Status: cmtabci.ResponseVerifyVoteExtension_ACCEPT}, nil
}

func (n *Node) verify(ctx sdk.Context, req *cmtabci.RequestVerifyVoteExtension) (err error) {
	if len(req.VoteExtension) == 0 {
		return nil
	}
	defer n.recoverInto(&err)
	ext, err := voteext.Decode(req.VoteExtension)
	if err != nil {
		return err
	}
	return n.verifyApp(ctx, *req, ext.App)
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

// checkClock compares this node's last precommit with the next block's time,
// which is the median of all validators' clocks at that same moment.
func (n *Node) checkClock(req *cmtabci.RequestExtendVote) {
	now := n.config.Clock()
	if n.voted.height == req.Height-1 && n.voted.height > 0 {
		offset := n.voted.at.Sub(req.Time)
		metrics.clockOffset.Set(offset.Seconds())
		if offset.Abs() > maxClockOffset {
			n.logger.Error("this node's clock differs from the other validators'; under median it counts as one fault until it is set", "offset", offset.String())
		}
	}
	if back := n.voted.at.Round(0).Sub(now.Round(0)); back > 0 {
		n.logger.Error("this node's clock stepped back; its stamps stand still, and under median it counts as one fault, until the clock catches up", "by", back.String())
	}
	n.voted = voted{req.Height, now}
}
