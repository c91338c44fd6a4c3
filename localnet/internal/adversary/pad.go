package adversary

import (
	"context"

	abcitypes "github.com/cometbft/cometbft/abci/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	voteext "github.com/fairorder/fairchain/vote_extensions"
)

// padder reports honestly, and then fills its report and its bodies with noise,
// up to the most that VerifyVoteExtension accepts.
type padder struct{ *node }

func (p padder) ExtendVote(ctx context.Context, req *abcitypes.RequestExtendVote) (*abcitypes.ResponseExtendVote, error) {
	params, known := p.params(ctx)
	if !known {
		return p.node.ExtendVote(ctx, req)
	}
	res, err := p.extend(ctx, req, func(r *voteext.Report) { invent(r, int(params.MaxReportTxs)) })
	if err != nil {
		return nil, err
	}
	return &abcitypes.ResponseExtendVote{VoteExtension: fillBodies(res.VoteExtension, int(params.MaxWantedBytes))}, nil
}

// invent adds arrivals that nobody sent. The codec keeps as many as fit.
func invent(r *voteext.Report, count int) {
	for range count {
		r.CutoffMs++
		r.Arrivals = append(r.Arrivals, voteext.Arrival{Tx: rpc.HashOf(noise(16)), TimeMs: r.CutoffMs})
	}
}

// fillBodies leaves an extension with no report as it is, since that may have no bodies.
func fillBodies(extension []byte, room int) []byte {
	ext, err := voteext.Decode(extension)
	if err != nil || len(ext.Report) == 0 {
		return extension
	}
	for _, body := range ext.Bodies {
		room -= len(body)
	}
	ext.Bodies = append(ext.Bodies, noise(max(room, 0)))
	filled, err := voteext.Encode(ext)
	if err != nil {
		return extension
	}
	return filled
}
