package gateway

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/cometbft/cometbft/mempool"
	lru "github.com/hashicorp/golang-lru/v2"

	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
)

const (
	maxTurns          = 512
	maxTurnsPerSigner = 64
	endedKept         = 1 << 15
	// gapWait is how long a broadcast waits for its earlier sequence to turn up.
	gapWait = 8 * time.Second
	gapPoll = 100 * time.Millisecond
	// pollsPerLookUp spares the look-up where two broadcasts have merely crossed.
	pollsPerLookUp = 10
)

// A turn is one transaction's hold on its signers' sequences, from its
// broadcast until it has run or is given up.
type turn struct {
	txinfo.Tx
	// after are the turns of its signers' previous sequences.
	after []*turn
	// done closes once result or err is set.
	done   chan struct{}
	result wallet.Result
	err    error
}

type turns struct {
	accounts *accounts
	// nonces are those of unordered transactions that ran, and failures say why others never did.
	nonces   *lru.Cache[txinfo.Slot, struct{}]
	failures *lru.Cache[txinfo.Hash, error]

	mu       sync.Mutex
	taken    map[txinfo.Slot]*turn
	bySigner map[string]int
}

func newTurns(accounts *accounts) *turns {
	// These fail only for a size below one.
	nonces, _ := lru.New[txinfo.Slot, struct{}](endedKept)
	failures, _ := lru.New[txinfo.Hash, error](endedKept)
	return &turns{accounts: accounts, nonces: nonces, failures: failures, taken: map[txinfo.Slot]*turn{}, bySigner: map[string]int{}}
}

// notYet is a refusal that may pass. gap is the signer whose account may have moved on.
type notYet struct {
	error
	gap string
}

// take gives a turn only to a sequence that follows the account's, or another turn's.
func (s *turns) take(ctx context.Context, tx txinfo.Tx) (*turn, error) {
	for poll, deadline := 1, time.Now().Add(gapWait); ; poll++ {
		t, err := s.try(ctx, tx)
		refusal, mayPass := errors.AsType[notYet](err)
		if !mayPass {
			return t, err
		}
		if time.Now().After(deadline) {
			return nil, refusal.error
		}
		select {
		case <-time.After(gapPoll):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
		if refusal.gap != "" && poll%pollsPerLookUp == 0 {
			if _, err := s.accounts.refresh(ctx, refusal.gap); err != nil {
				return nil, err
			}
		}
	}
}

func (s *turns) try(ctx context.Context, tx txinfo.Tx) (*turn, error) {
	sequences := make([]uint64, len(tx.Slots))
	for i, slot := range tx.Slots {
		a, err := s.accounts.get(ctx, slot.Signer)
		if err != nil {
			return nil, err
		}
		sequences[i] = a.sequence
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	t := &turn{Tx: tx, done: make(chan struct{})}
	for i, slot := range tx.Slots {
		rival, previous := s.taken[slot], s.taken[txinfo.Slot{Signer: slot.Signer, Number: slot.Number - 1}]
		switch {
		case rival != nil && rival.Hash == tx.Hash:
			return nil, mempool.ErrTxInCache
		case len(s.taken) >= maxTurns || s.bySigner[slot.Signer] >= maxTurnsPerSigner:
			return nil, sdkerrors.ErrMempoolIsFull.Wrapf("the gateway holds at most %d transactions, and %d of one signer: try again shortly", maxTurns, maxTurnsPerSigner)
		case slot.Unordered && (rival != nil || s.nonces.Contains(slot)):
			return nil, sdkerrors.ErrInvalidRequest.Wrap("failed to add unordered nonce: the signer has already used this timeout")
		case slot.Unordered:
		case slot.Number < sequences[i]:
			return nil, s.mismatch(slot, sequences[i])
		case rival != nil:
			// The wallet may have seen the rival fail a block before that can be proven.
			return nil, notYet{error: s.mismatch(slot, sequences[i])}
		case slot.Number == sequences[i]:
		case previous == nil:
			return nil, notYet{error: s.mismatch(slot, sequences[i]), gap: slot.Signer}
		default:
			t.after = append(t.after, previous)
		}
	}
	for _, slot := range tx.Slots {
		s.taken[slot] = t
		s.bySigner[slot.Signer]++
	}
	s.failures.Remove(tx.Hash)
	return t, nil
}

// mismatch has a stock node's words, which wallets parse.
func (s *turns) mismatch(slot txinfo.Slot, sequence uint64) error {
	for s.taken[txinfo.Slot{Signer: slot.Signer, Number: sequence}] != nil {
		sequence++
	}
	return sdkerrors.ErrWrongSequence.Wrapf("account sequence mismatch, expected %d, got %d", sequence, slot.Number)
}

// end frees a turn's sequences. Only a success is sure to have used them.
func (s *turns) end(t *turn, sent bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, slot := range t.Slots {
		switch {
		case slot.Unordered && t.err == nil:
			s.nonces.Add(slot, struct{}{})
		case slot.Unordered || !sent:
		case t.err == nil && t.result.Code == 0:
			s.accounts.used(slot.Signer, slot.Number)
		default:
			s.accounts.forget(slot.Signer)
		}
		delete(s.taken, slot)
		if s.bySigner[slot.Signer]--; s.bySigner[slot.Signer] == 0 {
			delete(s.bySigner, slot.Signer)
		}
	}
	if t.err != nil {
		s.failures.Add(t.Hash, t.err)
	}
	t.after = nil
	close(t.done)
}
