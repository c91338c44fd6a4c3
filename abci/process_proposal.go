package abci

import (
	"errors"
	"fmt"

	cmtabci "github.com/cometbft/cometbft/abci/types"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/node/metrics"
)

func (n *Node) processProposal(ctx sdk.Context, req *cmtabci.RequestProcessProposal) (*cmtabci.ResponseProcessProposal, error) {
	n.planning.Lock()
	defer n.planning.Unlock()
	n.discardOptimistic()
	h := block.Header{Height: req.Height, Time: req.Time, Proposer: req.ProposerAddress, LastCommit: req.ProposedLastCommit}
	plan, err := n.plans.For(ctx, h, req.Txs)
	if err == nil && plan == nil {
		return n.config.ProcessProposal(ctx, req)
	}
	if err == nil {
		err = plan.Authenticate(plan.Envelope.Evidence)
	}
	if err == nil {
		return &cmtabci.ResponseProcessProposal{Status: cmtabci.ResponseProcessProposal_ACCEPT}, nil
	}
	label := "internal"
	if rejection, ok := errors.AsType[*block.Rejection](err); ok {
		label = rejection.Label
	}
	metrics.Rejected(label)
	n.logger.Error("rejected a proposal", "height", req.Height, "proposer", fmt.Sprintf("%X", req.ProposerAddress), "cause", err)
	return &cmtabci.ResponseProcessProposal{Status: cmtabci.ResponseProcessProposal_REJECT}, nil
}
