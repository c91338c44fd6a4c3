package adversary

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	abcitypes "github.com/cometbft/cometbft/abci/types"
	cmttypes "github.com/cometbft/cometbft/types"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/contest"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// frontrunner carries out the plans that a race gives it. It picks its moves as a
// victim reaches the mempool, and reports them as earlier than anything, and the
// victim and its other moves as never seen. As proposer it puts its answers first,
// which the others reject under an arrival rule, or leaves a batch shut.
type frontrunner struct {
	*node
	attacker *contest.Attacker
	plays    plays
}

// newFrontrunner sends only to the others. Its own node hears of each answer by
// gossip, since it may be busy holding a victim.
func newFrontrunner(n *node) servertypes.Application {
	var peers []*rpc.Node
	var delays []time.Duration
	for i, peer := range n.home.Nodes {
		if i != n.index {
			peers, delays = append(peers, rpc.NewNode(peer.RPC())), append(delays, n.home.Nodes[n.index].DelayTo(i))
		}
	}
	return &frontrunner{node: n, attacker: contest.NewAttacker(peers, delays)}
}

func (f *frontrunner) Query(ctx context.Context, req *abcitypes.RequestQuery) (*abcitypes.ResponseQuery, error) {
	if req.Path != contest.PlanQuery {
		return f.node.Query(ctx, req)
	}
	var plan contest.Plan
	if err := json.Unmarshal(req.Data, &plan); err != nil {
		return &abcitypes.ResponseQuery{Code: 1, Log: "not a plan: " + err.Error()}, nil
	}
	f.attacker.Learn(plan)
	return &abcitypes.ResponseQuery{}, nil
}

func (f *frontrunner) CheckTx(req *abcitypes.RequestCheckTx) (*abcitypes.ResponseCheckTx, error) {
	if req.Type == abcitypes.CheckTxType_New {
		f.watch(req.Tx)
	}
	return f.node.CheckTx(req)
}

func (f *frontrunner) InsertTx(req *abcitypes.RequestInsertTx) (*abcitypes.ResponseInsertTx, error) { // SDK 0.54+
	f.watch(req.Tx)
	return f.node.InsertTx(req)
}

// watch runs before the honest checks, which would cost the attacker time.
func (f *frontrunner) watch(tx []byte) {
	plan := f.attacker.React(tx)
	if len(plan.Moves) == 0 {
		return
	}
	f.plays.add(rpc.HashOf(tx), plan)
	switch {
	case plan.Attack != contest.Answer: // its moves are out already
	case plan.FirstHop:
		// The victim goes no further until the others have the answer.
		f.attacker.Strike(context.Background(), plan.Moves[0].Tx)
	default:
		go f.attacker.Strike(context.Background(), plan.Moves[0].Tx)
	}
}

func (f *frontrunner) FinalizeBlock(req *abcitypes.RequestFinalizeBlock) (*abcitypes.ResponseFinalizeBlock, error) {
	f.plays.settle(req.Txs)
	return f.node.FinalizeBlock(req)
}

func (f *frontrunner) ExtendVote(ctx context.Context, req *abcitypes.RequestExtendVote) (*abcitypes.ResponseExtendVote, error) {
	return f.extend(ctx, req, func(r *voteext.Report) { f.plays.slant(r, f.attacker.Planted) })
}

func (f *frontrunner) PrepareProposal(req *abcitypes.RequestPrepareProposal) (*abcitypes.ResponsePrepareProposal, error) {
	req.Txs = f.plays.arrange(req.Txs, false)
	res, err := f.node.PrepareProposal(req)
	if err != nil {
		return nil, err
	}
	head := 0
	if envelope := envelopeOf(res.Txs); envelope != nil {
		// The honest block has the batch in the clear, and nobody else has seen it yet.
		if f.attacker.Cut(res.Txs[1:][:envelope.Opened]) < int(envelope.Opened) {
			return leaveShut(envelope)
		}
		head = 1
	}
	block := slices.Concat(res.Txs[:head], f.plays.arrange(res.Txs[head:], head == 0))
	if cmttypes.ComputeProtoSizeForTxs(cmttypes.ToTxs(block)) > req.MaxTxBytes {
		return res, nil
	}
	return &abcitypes.ResponsePrepareProposal{Txs: block}, nil
}

// leaveShut gives the valid block that opens nothing and takes nothing.
func leaveShut(e *types.MsgEnvelope) (*abcitypes.ResponsePrepareProposal, error) {
	e.Unlocks, e.Opened, e.Queued, e.Skipped, e.Passed, e.Wanted = nil, 0, nil, 0, nil, nil
	entry, err := types.EncodeEnvelope(e)
	return &abcitypes.ResponsePrepareProposal{Txs: [][]byte{entry}}, err
}
