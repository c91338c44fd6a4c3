package proven

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"

	cmtcrypto "github.com/cometbft/cometbft/proto/tendermint/crypto"
	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	cmttypes "github.com/cometbft/cometbft/types"
	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/sync/singleflight"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

const (
	maxConnections = 32
	setsKept       = 128
	// smallAnswerBytes holds any answer but a block or its results.
	smallAnswerBytes = 8 << 20
)

// Node asks an RPC. What it returns is the node's claim, unless a method says more.
type Node struct {
	RPC *rpc.Node
	// sets holds validator sets by hash. They seldom change.
	sets     *lru.Cache[string, *cmttypes.ValidatorSet]
	fetching singleflight.Group
}

// Dial takes an address as the SDK's --node does. It does not connect.
func Dial(address string) (*Node, error) {
	remote, err := rpc.ParseNode(address)
	if err != nil {
		return nil, err
	}
	remote.LimitConnections(maxConnections)
	sets, err := lru.New[string, *cmttypes.ValidatorSet](setsKept)
	return &Node{RPC: remote, sets: sets}, err
}

// Queries is a gRPC connection to this node alone.
func (n *Node) Queries() *rpc.Client { return &rpc.Client{Nodes: []*rpc.Node{n.RPC}} }

// Close drops the idle connections.
func (n *Node) Close() { n.RPC.Close() }

// call outlasts a dropped connection or a brief overload.
func (n *Node) call(ctx context.Context, method string, params rpc.Params, result any) error {
	remote := n.RPC
	if method != "block" && method != "block_results" {
		remote = remote.Within(smallAnswerBytes)
	}
	return rpc.Retry(ctx, func() error { return remote.Call(ctx, method, params, result) })
}

// Span is the blocks that a node has.
type Span struct{ Earliest, Latest int64 }

// Span asks which blocks the node has.
func (n *Node) Span(ctx context.Context) (Span, error) {
	var res struct {
		Sync coretypes.SyncInfo `json:"sync_info"`
	}
	if err := n.call(ctx, "status", nil, &res); err != nil {
		return Span{}, err
	}
	s := Span{Earliest: res.Sync.EarliestBlockHeight, Latest: res.Sync.LatestBlockHeight}
	if s.Earliest < 1 || s.Latest < s.Earliest || s.Latest > 1<<62 {
		return Span{}, errors.New("the node has no blocks yet")
	}
	return s, nil
}

// Header returns a header, unchecked.
func (n *Node) Header(ctx context.Context, height int64) (*cmttypes.Header, error) {
	var res coretypes.ResultHeader
	if err := n.call(ctx, "header", rpc.AtHeight(height), &res); err != nil {
		return nil, err
	}
	if res.Header == nil {
		return nil, fmt.Errorf("it gave no header %d", height)
	}
	return res.Header, nil
}

// LightBlock returns a header with the commit and the validators that it names.
// Their signatures are not yet checked.
func (n *Node) LightBlock(ctx context.Context, height int64) (*cmttypes.LightBlock, error) {
	var res coretypes.ResultCommit
	if err := n.call(ctx, "commit", rpc.AtHeight(height), &res); err != nil {
		return nil, err
	}
	if res.Header == nil || res.Commit == nil {
		return nil, fmt.Errorf("it gave no signed header %d", height)
	}
	if res.Height != height {
		return nil, Forged("asked for header %d, it gave %d", height, res.Height)
	}
	if err := res.ValidateBasic(res.ChainID); err != nil {
		return nil, Forged("header %d: %w", height, err)
	}
	set, err := n.Validators(ctx, res.Header)
	return &cmttypes.LightBlock{SignedHeader: &res.SignedHeader, ValidatorSet: set}, err
}

// Validators returns the set whose hash the header holds.
func (n *Node) Validators(ctx context.Context, header *cmttypes.Header) (*cmttypes.ValidatorSet, error) {
	hash := string(header.ValidatorsHash)
	set, err, _ := n.fetching.Do(hash, func() (_ any, err error) {
		set, ok := n.sets.Get(hash)
		if ok {
			return set, nil
		}
		if err := Guarded(func() error { set, err = n.fetchValidators(ctx, header); return err }); err != nil {
			return nil, err
		}
		n.sets.Add(hash, set)
		return set, nil
	})
	if err != nil {
		return nil, err
	}
	return set.(*cmttypes.ValidatorSet), nil
}

func (n *Node) fetchValidators(ctx context.Context, header *cmttypes.Header) (*cmttypes.ValidatorSet, error) {
	const perPage = 100
	var list []*cmttypes.Validator
	for page, more := 1, true; more && page <= cmttypes.MaxVotesCount/perPage; page++ {
		params := rpc.AtHeight(header.Height)
		params["page"], params["per_page"] = strconv.Itoa(page), strconv.Itoa(perPage)
		var res coretypes.ResultValidators
		if err := n.call(ctx, "validators", params, &res); err != nil {
			return nil, err
		}
		list = append(list, res.Validators...)
		more = len(res.Validators) == perPage && len(list) < res.Total
	}
	// A set's hash covers keys and powers alone, so nothing else is kept.
	for i, v := range list {
		list[i] = cmttypes.NewValidator(v.PubKey, v.VotingPower)
	}
	set, err := cmttypes.ValidatorSetFromExistingValidators(list)
	if err != nil || !bytes.Equal(set.Hash(), header.ValidatorsHash) {
		return nil, Forged("its validators are not those of header %d", header.Height)
	}
	return set, nil
}

// Block returns the block of a header, with the header's entries and the
// signatures of its last commit.
func (n *Node) Block(ctx context.Context, header *cmttypes.Header) (*cmttypes.Block, error) {
	var res coretypes.ResultBlock
	if err := n.call(ctx, "block", rpc.AtHeight(header.Height), &res); err != nil {
		return nil, err
	}
	switch b := res.Block; {
	case b == nil || b.LastCommit == nil:
		return nil, errors.New("it gave no block")
	case !bytes.Equal(b.Header.Hash(), header.Hash()):
		return nil, Forged("the block's header is not the one that the validators signed")
	case !bytes.Equal(b.Data.Hash(), header.DataHash):
		return nil, Forged("the block's entries are not those that its header commits to")
	case !bytes.Equal(b.LastCommit.Hash(), header.LastCommitHash):
		return nil, Forged("the block's last commit is not the one that its header commits to")
	}
	return res.Block, nil
}

// Proof asks for a key of a store as it was after a height.
func (n *Node) Proof(ctx context.Context, store string, key []byte, height int64) (value []byte, ops []cmtcrypto.ProofOp, err error) {
	params := rpc.AtHeight(height)
	params["path"], params["data"], params["prove"] = "/store/"+store+"/key", hex.EncodeToString(key), true
	var res rpc.QueryResult
	if err := n.call(ctx, "abci_query", params, &res); err != nil {
		return nil, nil, err
	}
	if res.Response.Code != 0 || len(res.Response.ProofOps.Ops) == 0 {
		return nil, nil, fmt.Errorf("it gave no proof of the %s store at height %d: %s", store, height, res.Response.Log)
	}
	return res.Response.Value, res.Response.ProofOps.Ops, nil
}
