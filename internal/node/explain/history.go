package explain

import (
	"bytes"
	"context"
	"fmt"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"cosmossdk.io/log/v2"

	sdk "github.com/cosmos/cosmos-sdk/types"
)

// searchPatience is for how long a request waits for the index.
const searchPatience = 2 * time.Second

// stateAfter opens the state that a committed block left. Writes to it are lost.
func (s *Service) stateAfter(height int64) (sdk.Context, error) {
	store, err := s.app.CommitMultiStore().CacheMultiStoreWithVersion(height)
	if err == nil {
		ctx := sdk.NewContext(store, cmtproto.Header{ChainID: s.app.ChainID(), Height: height + 1}, false, log.NewNopLogger())
		// A height from before a state sync opens, as empty stores.
		if consensus := s.app.GetConsensusParams(ctx); consensus.Block != nil {
			return ctx.WithConsensusParams(consensus), nil
		}
	}
	return sdk.Context{}, status.Errorf(codes.NotFound, "this node has pruned the state before block %d: ask an archive node", height+1)
}

func (s *Service) block(ctx context.Context, height int64) (*cmttypes.Block, error) {
	res, err := s.comet.Block(ctx, &height)
	if err != nil || res.Block == nil {
		return nil, status.Errorf(codes.NotFound, "this node does not have block %d: ask an archive node", height)
	}
	return res.Block, nil
}

// results are those of a block's entries, or nil if the node discards them.
func (s *Service) results(ctx context.Context, b *cmttypes.Block) []*abci.ExecTxResult {
	res, err := s.comet.BlockResults(ctx, &b.Height)
	if err != nil || len(res.TxsResults) != len(b.Txs) {
		return nil
	}
	return res.TxsResults
}

// knownSet is the validator set last loaded. CometBFT is slow to load one that
// has long been the same, as it replays every turn of the proposers.
type knownSet struct {
	hash       []byte
	validators []*cmttypes.Validator
}

// lastCommit gives a block's last commit as the application saw it.
func (s *Service) lastCommit(ctx context.Context, b *cmttypes.Block) (abci.CommitInfo, error) {
	validators, err := s.validatorsAt(ctx, b.Height-1)
	if err != nil || len(validators) != b.LastCommit.Size() {
		return abci.CommitInfo{}, status.Errorf(codes.NotFound, "this node does not have the validators before block %d: ask an archive node", b.Height)
	}
	commit := abci.CommitInfo{Round: b.LastCommit.Round}
	for i, v := range validators {
		flag := cmtproto.BlockIDFlag(b.LastCommit.Signatures[i].BlockIDFlag)
		commit.Votes = append(commit.Votes, abci.VoteInfo{Validator: cmttypes.TM2PB.Validator(v), BlockIdFlag: flag})
	}
	return commit, nil
}

func (s *Service) validatorsAt(ctx context.Context, height int64) ([]*cmttypes.Validator, error) {
	metas, err := s.comet.BlockchainInfo(ctx, height, height)
	if err != nil || len(metas.BlockMetas) != 1 || metas.BlockMetas[0] == nil {
		return nil, fmt.Errorf("no header %d", height)
	}
	set := &knownSet{hash: metas.BlockMetas[0].Header.ValidatorsHash}
	if known := s.validators.Load(); known != nil && bytes.Equal(known.hash, set.hash) {
		return known.validators, nil
	}
	for page, more := 1, true; more; page++ {
		res, err := s.comet.Validators(ctx, &height, &page, new(100))
		if err != nil {
			return nil, err
		}
		set.validators = append(set.validators, res.Validators...)
		more = len(res.Validators) > 0 && len(set.validators) < res.Total
	}
	s.validators.Store(set)
	return set.validators, nil
}

// latestEvent finds the last event of a kind whose field holds a hash, and its
// height. It returns no event if there is none, or no index.
//
// The index loads every match and cannot be stopped, and anyone who pays can add
// matches. So only one search runs at a time, and a request need not see its end.
func (s *Service) latestEvent(ctx context.Context, kind, field, hash string) (*abci.Event, int64, error) {
	type match struct {
		event  *abci.Event
		height int64
	}
	value, found := `"`+hash+`"`, make(chan match, 1)
	search := func() {
		var m match
		defer func() { _ = recover(); <-s.searching; found <- m }() // the node may be closing its index
		res, err := s.comet.TxSearch(ctx, fmt.Sprintf("%s.%s='%s'", kind, field, value), false, new(1), new(1), "desc")
		if err == nil && len(res.Txs) > 0 {
			m = match{findEvent(res.Txs[0].TxResult.Events, kind, field, value), res.Txs[0].Height}
		}
	}
	for start, patience := s.searching, time.After(searchPatience); ; {
		select {
		case start <- struct{}{}:
			start = nil
			go search()
		case m := <-found:
			return m.event, m.height, nil
		case <-patience:
			return nil, 0, status.Error(codes.ResourceExhausted, "this node's transaction index is busy: ask again later")
		}
	}
}

func findEvent(events []abci.Event, kind, field, value string) *abci.Event {
	for i, event := range events {
		for _, attribute := range event.Attributes {
			if event.Type == kind && attribute.Key == field && attribute.Value == value {
				return &events[i]
			}
		}
	}
	return nil
}
