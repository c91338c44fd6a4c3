package adversary

import (
	"context"

	abcitypes "github.com/cometbft/cometbft/abci/types"

	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// censor says that it has seen nothing, and proposes valid blocks with nothing
// in them.
type censor struct{ *node }

func (c censor) ExtendVote(ctx context.Context, req *abcitypes.RequestExtendVote) (*abcitypes.ResponseExtendVote, error) {
	return c.extend(ctx, req, func(r *voteext.Report) { r.Arrivals = nil })
}

func (c censor) PrepareProposal(req *abcitypes.RequestPrepareProposal) (*abcitypes.ResponsePrepareProposal, error) {
	res, err := c.node.PrepareProposal(req)
	if err != nil {
		return nil, err
	}
	honest := envelopeOf(res.Txs)
	if honest == nil {
		return &abcitypes.ResponsePrepareProposal{}, nil
	}
	fallback, err := types.EncodeEnvelope(&types.MsgEnvelope{Module: honest.Module, Version: honest.Version, Height: honest.Height, Fallback: true})
	return &abcitypes.ResponsePrepareProposal{Txs: [][]byte{fallback}}, err
}
