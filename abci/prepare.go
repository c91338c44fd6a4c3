package abci

import (
	"fmt"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	cmttypes "github.com/cometbft/cometbft/types"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/block"
	"github.com/fairorder/fairchain/internal/txinfo"
)

func (n *Node) prepareProposal(ctx sdk.Context, req *cmtabci.RequestPrepareProposal) (*cmtabci.ResponsePrepareProposal, error) {
	h := block.Header{Height: req.Height, Time: req.Time, Proposer: req.ProposerAddress}
	h.LastCommit.Round = req.LocalLastCommit.Round
	for _, vote := range req.LocalLastCommit.Votes {
		h.LastCommit.Votes = append(h.LastCommit.Votes, cmtabci.VoteInfo{Validator: vote.Validator, BlockIdFlag: vote.BlockIdFlag})
	}
	setting, err := n.chain.Setting(ctx, h)
	if err != nil {
		return nil, err
	}
	if !setting.Enveloped {
		return n.config.PrepareProposal(ctx, n.withPending(req, setting.Limits.Gas))
	}
	entries, err := n.build(setting, req)
	if err != nil {
		n.logger.Error("proposing the fallback block", "height", req.Height, "cause", err)
		// CometBFT's misbehaviour evidence can leave no room even for that. An
		// empty block is rejected, but one over the limit panics this node.
		if entries, err = setting.Fallback(); err != nil || size(entries) > req.MaxTxBytes {
			entries = nil
		}
	}
	return &cmtabci.ResponsePrepareProposal{Txs: entries}, nil
}

// build makes the block, and checks it as any other validator will.
func (n *Node) build(setting *block.Setting, req *cmtabci.RequestPrepareProposal) (entries [][]byte, err error) {
	defer n.recoverInto(&err)
	if entries, err = setting.Build(n.log, req.LocalLastCommit.Votes, int(req.MaxTxBytes)); err != nil {
		return nil, err
	}
	if size(entries) > req.MaxTxBytes {
		return nil, fmt.Errorf("the block has %d bytes, and the limit is %d", size(entries), req.MaxTxBytes)
	}
	_, err = n.judgeIn(setting, entries)
	return entries, err
}

func size(entries [][]byte) int64 { return cmttypes.ComputeProtoSizeForTxs(cmttypes.ToTxs(entries)) }

// withPending puts first what the log still holds after everything was turned
// off. CometBFT's pool may lack those, or have them out of sequence.
func (n *Node) withPending(req *cmtabci.RequestPrepareProposal, maxGas uint64) *cmtabci.RequestPrepareProposal {
	if n.log.Empty() {
		return req
	}
	stamped, _, _ := n.log.Size()
	with := *req
	with.Txs = nil
	for _, a := range n.log.Oldest(stamped, nil) {
		with.Txs = append(with.Txs, a.Body)
	}
	for _, body := range req.Txs {
		if _, pending := n.log.Pending(txinfo.Sum(body)); !pending {
			with.Txs = append(with.Txs, body)
		}
	}
	// The stock handler skips what does not fit and goes on, which would put a
	// sequence ahead of the one before it.
	with.Txs = n.prefixThatFits(with.Txs, req.MaxTxBytes, maxGas)
	return &with
}

func (n *Node) prefixThatFits(bodies [][]byte, bytesLeft int64, gasLeft uint64) [][]byte {
	for i, body := range bodies {
		gas := n.chain.Reader.Read(body).Gas
		if bytesLeft -= size(bodies[i : i+1]); bytesLeft < 0 || gas > gasLeft {
			return bodies[:i]
		}
		gasLeft -= gas
	}
	return bodies
}
