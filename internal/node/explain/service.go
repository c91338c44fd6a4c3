// Package explain is the node's service that says why transactions ran in the
// order that they did. It checks a past block again, over the state before it,
// and so stores nothing and cannot disagree with the chain.
//
// One request recomputes at most three blocks, one of them the latest. It may run under the lock that
// consensus shares with ABCI queries, so it never calls the application or the
// mempool through CometBFT.
package explain

import (
	"context"
	"encoding/hex"
	"strings"
	"sync/atomic"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// A page has at most so many transactions, and so many arrivals in all.
const (
	maxPageTxs      = 2000
	maxPageArrivals = 50_000
)

// Service implements types.ExplainServer.
type Service struct {
	app   *baseapp.BaseApp
	comet client.CometRPC
	chain block.Chain
	log   *arrivals.Log

	gate       *gate
	blocks     *cache
	validators atomic.Pointer[knownSet]
	searching  chan struct{}
}

// New builds the service of one node.
func New(app *baseapp.BaseApp, comet client.CometRPC, chain block.Chain, log *arrivals.Log) *Service {
	return &Service{app: app, comet: comet, chain: chain, log: log, gate: newGate(), blocks: newCache(), searching: make(chan struct{}, 1)}
}

// Block implements types.ExplainServer.
func (s *Service) Block(ctx context.Context, req *types.ExplainBlockRequest) (*types.ExplainBlockResponse, error) {
	height, latest := req.GetHeight(), s.app.LastBlockHeight()
	switch {
	case height < 0:
		return nil, status.Error(codes.InvalidArgument, "a height cannot be negative")
	case height > latest:
		return nil, status.Errorf(codes.NotFound, "this node has run no block %d yet: its latest is %d", height, latest)
	case height == 0:
		height = latest
	}
	leave, err := s.gate.enter(ctx)
	if err != nil {
		return nil, err
	}
	defer leave()
	whole, err := s.explained(ctx, height)
	if err != nil {
		return nil, err
	}
	return page(whole, req.GetOffset(), req.GetLimit()), nil
}

// Tx implements types.ExplainServer.
func (s *Service) Tx(ctx context.Context, req *types.ExplainTxRequest) (*types.ExplainTxResponse, error) {
	hash, ok := parseHash(req.GetHash())
	if !ok {
		return nil, status.Error(codes.InvalidArgument, "a transaction's hash has 64 hex digits")
	}
	leave, err := s.gate.enter(ctx)
	if err != nil {
		return nil, err
	}
	defer leave()
	return s.follow(ctx, hash)
}

func parseHash(text string) (txinfo.Hash, bool) {
	raw, err := hex.DecodeString(strings.TrimPrefix(strings.ToLower(strings.TrimSpace(text)), "0x"))
	if err != nil || len(raw) != len(txinfo.Hash{}) {
		return txinfo.Hash{}, false
	}
	return txinfo.Hash(raw), true
}

// page shares its lists with the cache, and nobody changes them.
func page(whole *types.ExplainBlockResponse, offset, limit uint32) *types.ExplainBlockResponse {
	most := uint32(min(maxPageTxs, maxPageArrivals/max(len(whole.Reports), 1)))
	if limit == 0 || limit > most {
		limit = most
	}
	part := *whole
	part.Offset = min(offset, whole.Total)
	part.Transactions = whole.Transactions[part.Offset:min(part.Offset+limit, whole.Total)]
	return &part
}
