package explain_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/cometbft/cometbft/crypto/ed25519"
	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	cmttypes "github.com/cometbft/cometbft/types"
	"google.golang.org/grpc/metadata"

	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/explain"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// comet serves a simulated network's blocks as CometBFT would. Any other call,
// such as one that would need the lock that a query holds, panics.
type comet struct {
	client.CometRPC
	net *simnet.Network
	// unindexed is how many of the latest blocks the index lacks.
	unindexed int
}

func (c *comet) Block(_ context.Context, height *int64) (*coretypes.ResultBlock, error) {
	b := c.net.BlockAt(*height)
	res := &cmttypes.Block{Data: cmttypes.Data{Txs: cmttypes.ToTxs(b.Txs)}, LastCommit: &cmttypes.Commit{Round: b.LastCommit.Round}}
	res.Height, res.Time = b.Height, b.Time
	if b.Height > 1 {
		res.LastBlockID.Hash = c.net.BlockAt(b.Height - 1).Hash()
	}
	for _, vote := range b.LastCommit.Votes {
		res.LastCommit.Signatures = append(res.LastCommit.Signatures, cmttypes.CommitSig{BlockIDFlag: cmttypes.BlockIDFlag(vote.BlockIdFlag)})
		if c.net.NodeOf(vote.Validator.Address) == b.Proposer {
			res.ProposerAddress = vote.Validator.Address
		}
	}
	return &coretypes.ResultBlock{Block: res}, nil
}

func (c *comet) BlockResults(_ context.Context, height *int64) (*coretypes.ResultBlockResults, error) {
	return &coretypes.ResultBlockResults{TxsResults: c.net.BlockAt(*height).Result.TxResults}, nil
}

func (c *comet) BlockchainInfo(context.Context, int64, int64) (*coretypes.ResultBlockchainInfo, error) {
	return &coretypes.ResultBlockchainInfo{BlockMetas: []*cmttypes.BlockMeta{{}}}, nil
}

// addressed is a key of which only the address is used.
type addressed struct {
	ed25519.PubKey
	address []byte
}

func (k addressed) Address() cmttypes.Address { return k.address }

func (c *comet) Validators(_ context.Context, height *int64, _, _ *int) (*coretypes.ResultValidators, error) {
	res := new(coretypes.ResultValidators)
	for _, vote := range c.net.BlockAt(*height + 1).LastCommit.Votes {
		res.Validators = append(res.Validators, cmttypes.NewValidator(addressed{address: vote.Validator.Address}, vote.Validator.Power))
	}
	return res, nil
}

func (c *comet) last(match func(tx []byte, result *abci.ExecTxResult) bool) *coretypes.ResultTx {
	for _, b := range slices.Backward(c.net.Blocks[:max(len(c.net.Blocks)-c.unindexed, 0)]) {
		for i, tx := range b.Txs {
			if match(tx, b.Result.TxResults[i]) {
				return &coretypes.ResultTx{Height: b.Height, Index: uint32(i), Tx: tx, TxResult: *b.Result.TxResults[i]}
			}
		}
	}
	return nil
}

func (c *comet) Tx(_ context.Context, hash []byte, _ bool) (*coretypes.ResultTx, error) {
	if res := c.last(func(tx []byte, _ *abci.ExecTxResult) bool { return txinfo.Sum(tx) == txinfo.Hash(hash) }); res != nil {
		return res, nil
	}
	return nil, errors.New("not found")
}

func (c *comet) TxSearch(_ context.Context, query string, _ bool, _, _ *int, _ string) (*coretypes.ResultTxSearch, error) {
	res := c.last(func(_ []byte, result *abci.ExecTxResult) bool {
		return slices.ContainsFunc(result.Events, func(e abci.Event) bool {
			return slices.ContainsFunc(e.Attributes, func(a abci.EventAttribute) bool { return fmt.Sprintf("%s.%s='%s'", e.Type, a.Key, a.Value) == query })
		})
	})
	if res == nil {
		return &coretypes.ResultTxSearch{}, nil
	}
	return &coretypes.ResultTxSearch{Txs: []*coretypes.ResultTx{res}}, nil
}

// scene is a network, and the service of its first node.
type scene struct {
	*simnet.Network
	t       *testing.T
	comet   *comet
	service *explain.Service
}

func newScene(t *testing.T, params func(*types.Params)) *scene {
	t.Parallel()
	net := simnet.New(t, simnet.Config{Params: params})
	s := &scene{Network: net, t: t, comet: &comet{net: net}}
	first := net.Nodes[0]
	s.service = explain.New(first.App.BaseApp, s.comet, first.Parts().Chain, first.Log())
	net.Run(2)
	return s
}

// byGRPC spares a test the share of time that ABCI queries get.
func byGRPC(t *testing.T) context.Context {
	return metadata.NewIncomingContext(t.Context(), metadata.MD{})
}

func hash(tx []byte) string { return txinfo.Hex(txinfo.Sum(tx)) }

func (s *scene) block(height int64) *types.ExplainBlockResponse {
	s.t.Helper()
	res, err := s.service.Block(byGRPC(s.t), &types.ExplainBlockRequest{Height: height})
	if err != nil {
		s.t.Fatal(err)
	}
	return res
}

// tx asks about a transaction, both with the index up to date and with it a block behind.
func (s *scene) tx(tx []byte, status string, reason ...string) (res *types.ExplainTxResponse) {
	s.t.Helper()
	for _, s.comet.unindexed = range []int{1, 0} {
		var err error
		res, err = s.service.Tx(byGRPC(s.t), &types.ExplainTxRequest{Hash: hash(tx)})
		if err != nil || res.Status != status || !containsAll(res.Reason, reason) {
			s.t.Fatalf("with %d blocks unindexed, got %v, %v; want %s, for %q", s.comet.unindexed, res, err, status, reason)
		}
	}
	return res
}
