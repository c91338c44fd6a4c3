package adversary

import (
	"context"
	"fmt"

	abcitypes "github.com/cometbft/cometbft/abci/types"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/home"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// node is the honest application, with what the behaviours need to rewrite its
// reports. CometBFT calls the methods that use these fields one at a time.
type node struct {
	servertypes.Application
	home  *home.Home
	index int

	// roster is the last committed one, which a fallback envelope keeps.
	roster []byte
	// codec reads the node's latest report.
	codec *voteext.Codec
}

func (n *node) FinalizeBlock(req *abcitypes.RequestFinalizeBlock) (*abcitypes.ResponseFinalizeBlock, error) {
	n.roster = n.rosterOf(req.Txs)
	return n.Application.FinalizeBlock(req)
}

func (n *node) rosterOf(block [][]byte) []byte {
	if envelope := envelopeOf(block); envelope != nil && !envelope.Fallback {
		return envelope.Roster
	}
	return n.roster
}

func envelopeOf(block [][]byte) *types.MsgEnvelope {
	if len(block) == 0 {
		return nil
	}
	envelope, _ := types.DecodeEnvelope(block[0])
	return envelope
}

// extend makes the honest extension, and passes its report through edit.
func (n *node) extend(ctx context.Context, req *abcitypes.RequestExtendVote, edit func(*voteext.Report)) (*abcitypes.ResponseExtendVote, error) {
	res, err := n.ExtendVote(ctx, req)
	if err != nil {
		return nil, err
	}
	n.codec = n.codecFor(ctx, req.Txs)
	return &abcitypes.ResponseExtendVote{VoteExtension: rewrite(n.codec, res.VoteExtension, edit)}, nil
}

// codecFor gives nil if the parameters cannot be read, as before the first block.
func (n *node) codecFor(ctx context.Context, block [][]byte) *voteext.Codec {
	params, known := n.params(ctx)
	if !known {
		return nil
	}
	return rpc.ReportCodec(params, n.rosterOf(block))
}

func (n *node) params(ctx context.Context) (params types.Params, known bool) {
	var answer types.QueryParamsResponse
	res, err := n.Query(ctx, &abcitypes.RequestQuery{Path: "/fairchain.fairorder.v1.Query/Params"})
	known = err == nil && res.Code == 0 && answer.Unmarshal(res.Value) == nil
	return answer.Params, known
}

// rewrite returns an extension that passes VerifyVoteExtension: the edited one,
// or the original if it has no report to edit.
func rewrite(codec *voteext.Codec, extension []byte, edit func(*voteext.Report)) []byte {
	ext, err := voteext.Decode(extension)
	if err != nil || codec == nil {
		return extension
	}
	report, err := codec.Decode(ext.Report)
	if err != nil {
		return extension
	}
	edit(&report)
	ext.Report, _ = codec.Encode(report)
	edited, err := voteext.Encode(ext)
	if err != nil {
		return extension
	}
	return edited
}

func (n *node) isSelf(consensusAddress []byte) bool {
	return fmt.Sprintf("%X", consensusAddress) == n.home.Nodes[n.index].Consensus
}
