package adversary

import (
	"bytes"
	"context"
	"slices"
	"sync/atomic"
	"time"

	abcitypes "github.com/cometbft/cometbft/abci/types"
	cmttypes "github.com/cometbft/cometbft/types"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/contest"
)

// frontrunner answers each victim as it reaches the mempool, reports its answers
// as earlier than anything and the victims as never seen, and puts its answers
// first when it proposes. Under an arrival rule the others reject that proposal.
type frontrunner struct {
	*node
	account  *rpc.Account
	joining  atomic.Bool
	attacker atomic.Pointer[contest.Attacker]
	plays    plays
}

func newFrontrunner(n *node) servertypes.Application {
	return &frontrunner{node: n, account: contest.AttackerAccount(n.home.Nodes[n.index].Name)}
}

func (f *frontrunner) CheckTx(req *abcitypes.RequestCheckTx) (*abcitypes.ResponseCheckTx, error) {
	if req.Type == abcitypes.CheckTxType_New {
		f.watch(req.Tx)
	}
	return f.node.CheckTx(req)
}

func (f *frontrunner) InsertTx(req *abcitypes.RequestInsertTx) (*abcitypes.ResponseInsertTx, error) {
	f.watch(req.Tx)
	return f.node.InsertTx(req)
}

// watch runs before the honest checks, which would cost the attacker time.
func (f *frontrunner) watch(tx []byte) {
	attacker := f.attacker.Load()
	if attacker == nil {
		return
	}
	answer, firstHop := attacker.Answer(tx)
	if answer == nil {
		return
	}
	f.plays.add(rpc.HashOf(tx), answer)
	if firstHop {
		// The victim goes no further until the others have the answer.
		attacker.Strike(context.Background(), answer)
	} else {
		go attacker.Strike(context.Background(), answer)
	}
}

func (f *frontrunner) FinalizeBlock(req *abcitypes.RequestFinalizeBlock) (*abcitypes.ResponseFinalizeBlock, error) {
	attacker, address := f.attacker.Load(), []byte(f.account.Address.String())
	for _, tx := range req.Txs {
		if attacker != nil {
			attacker.Learn(tx)
		} else if bytes.Contains(tx, address) && f.joining.CompareAndSwap(false, true) {
			go f.join()
		}
	}
	f.plays.settle(req.Txs)
	return f.node.FinalizeBlock(req)
}

// join gets ready to play, once a race has funded the attacker's account. Its
// own node hears of each answer by gossip, since it may be busy holding a victim.
func (f *frontrunner) join() {
	defer f.joining.Store(false)
	var urls []string
	var delays []time.Duration
	for i, peer := range f.home.Nodes {
		if i != f.index {
			urls, delays = append(urls, peer.RPC()), append(delays, f.home.Nodes[f.index].DelayTo(i))
		}
	}
	ctx, account := context.Background(), *f.account
	client, err := rpc.Dial(ctx, urls...)
	if err == nil && rpc.Until(ctx, time.Minute, func() error { return client.Lookup(ctx, &account) }) == nil {
		f.attacker.Store(contest.NewAttacker(client, &account, delays))
	}
}

func (f *frontrunner) ExtendVote(ctx context.Context, req *abcitypes.RequestExtendVote) (*abcitypes.ResponseExtendVote, error) {
	return f.extend(ctx, req, f.plays.slant)
}

func (f *frontrunner) PrepareProposal(req *abcitypes.RequestPrepareProposal) (*abcitypes.ResponsePrepareProposal, error) {
	req.Txs = f.plays.arrange(req.Txs)
	res, err := f.node.PrepareProposal(req)
	if err != nil {
		return nil, err
	}
	head := 0
	if envelopeOf(res.Txs) != nil {
		head = 1
	}
	block := slices.Concat(res.Txs[:head], f.plays.arrange(res.Txs[head:]))
	if cmttypes.ComputeProtoSizeForTxs(cmttypes.ToTxs(block)) > req.MaxTxBytes {
		return res, nil
	}
	return &abcitypes.ResponsePrepareProposal{Txs: block}, nil
}
