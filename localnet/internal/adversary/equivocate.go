package adversary

import (
	"context"
	"os"
	"path/filepath"

	abcitypes "github.com/cometbft/cometbft/abci/types"
	cmtjson "github.com/cometbft/cometbft/libs/json"
	"github.com/cometbft/cometbft/privval"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"

	voteext "github.com/fairorder/fairchain/vote_extensions"
)

// equivocator signs two reports for one round. Its peers get the true one with
// its precommit, and the block that it then proposes carries the other.
type equivocator struct{ *node }

func (e equivocator) ExtendVote(ctx context.Context, req *abcitypes.RequestExtendVote) (*abcitypes.ResponseExtendVote, error) {
	return e.extend(ctx, req, func(*voteext.Report) {})
}

func (e equivocator) PrepareProposal(req *abcitypes.RequestPrepareProposal) (*abcitypes.ResponsePrepareProposal, error) {
	for i, vote := range req.LocalLastCommit.Votes {
		if !e.isSelf(vote.Validator.Address) || len(vote.VoteExtension) == 0 {
			continue
		}
		second := rewrite(e.codec, vote.VoteExtension, func(r *voteext.Report) {
			reverse(r)
			r.CutoffMs++
		})
		signature, err := e.sign(&cmtproto.Vote{Height: req.Height - 1, Round: req.LocalLastCommit.Round, Extension: second})
		if err != nil {
			return nil, err
		}
		req.LocalLastCommit.Votes[i].VoteExtension, req.LocalLastCommit.Votes[i].ExtensionSignature = second, signature
	}
	return e.node.PrepareProposal(req)
}

// sign uses the node's own consensus key.
func (e equivocator) sign(vote *cmtproto.Vote) ([]byte, error) {
	var key privval.FilePVKey
	data, err := os.ReadFile(filepath.Join(e.home.NodeDir(e.index), "config", "priv_validator_key.json"))
	if err == nil {
		err = cmtjson.Unmarshal(data, &key)
	}
	if err != nil {
		return nil, err
	}
	return key.PrivKey.Sign(cmttypes.VoteExtensionSignBytes(e.home.ChainID, vote))
}
