package adversary

import (
	"context"
	"crypto/rand"

	abcitypes "github.com/cometbft/cometbft/abci/types"

	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// liar reports its arrivals in reverse, in a well-formed report.
type liar struct{ *node }

func (l liar) ExtendVote(ctx context.Context, req *abcitypes.RequestExtendVote) (*abcitypes.ResponseExtendVote, error) {
	return l.extend(ctx, req, reverse)
}

// reverse leaves the times where they are, since they may not go back.
func reverse(r *voteext.Report) {
	for i, j := 0, len(r.Arrivals)-1; i < j; i, j = i+1, j-1 {
		r.Arrivals[i].Tx, r.Arrivals[j].Tx = r.Arrivals[j].Tx, r.Arrivals[i].Tx
	}
}

// withholder votes with no report, no share and no part in making a key.
type withholder struct{ *node }

func (withholder) ExtendVote(context.Context, *abcitypes.RequestExtendVote) (*abcitypes.ResponseExtendVote, error) {
	return &abcitypes.ResponseExtendVote{}, nil
}

// babbler signs noise. At odd heights that is the whole extension, which honest
// nodes refuse unless it comes late. At even ones it is wrapped well enough to
// pass VerifyVoteExtension and reach the code behind it.
type babbler struct{ *node }

func (babbler) ExtendVote(_ context.Context, req *abcitypes.RequestExtendVote) (*abcitypes.ResponseExtendVote, error) {
	if req.Height%2 == 1 {
		return &abcitypes.ResponseExtendVote{VoteExtension: noise(64 << 10)}, nil
	}
	extension, err := voteext.Encode(&types.Extension{
		Version: types.ExtensionVersion, BlockHash: req.Hash,
		Report: noise(200), Bodies: [][]byte{noise(100)}, KeyMessage: noise(100),
		Shares: []types.BatchShares{{Batch: uint64(req.Height) / 2, Shares: noise(96)}},
	})
	return &abcitypes.ResponseExtendVote{VoteExtension: extension}, err
}

// VerifyVoteExtension passes the node's own noise, or CometBFT would panic.
func (b babbler) VerifyVoteExtension(req *abcitypes.RequestVerifyVoteExtension) (*abcitypes.ResponseVerifyVoteExtension, error) {
	if b.isSelf(req.ValidatorAddress) {
		return &abcitypes.ResponseVerifyVoteExtension{Status: abcitypes.ResponseVerifyVoteExtension_ACCEPT}, nil
	}
	return b.node.VerifyVoteExtension(req)
}

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.Read(data)
	return data
}
