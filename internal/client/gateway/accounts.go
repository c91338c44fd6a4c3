package gateway

import (
	"context"
	"sync"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/internal/client/rpc"
)

const (
	accountsKept = 1 << 16
	// nextBlockWait bounds the wait for one more header.
	nextBlockWait = 8 * time.Second
)

// account is proven. Its sequence may have grown since.
type account struct {
	number, sequence uint64
	key              cryptotypes.PubKey
}

// accounts remembers signers by their address's bytes. A look-up names one to a
// node, so it is made only for a new signer, or after a surprise.
type accounts struct {
	prove func(ctx context.Context, address string) (account, error)
	mu    sync.Mutex
	known *lru.Cache[string, account]
}

func newAccounts(prove func(context.Context, string) (account, error)) *accounts {
	known, _ := lru.New[string, account](accountsKept) // fails only for a size below one
	return &accounts{prove: prove, known: known}
}

func (s *accounts) get(ctx context.Context, address string) (account, error) {
	if a, ok := s.known.Get(address); ok {
		return a, nil
	}
	return s.refresh(ctx, address)
}

func (s *accounts) refresh(ctx context.Context, address string) (account, error) {
	a, err := s.prove(ctx, address)
	if err != nil {
		return a, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	old, _ := s.known.Peek(address)
	a.sequence = max(a.sequence, old.sequence)
	s.known.Add(address, a)
	return a, nil
}

// used records that a transaction with this sequence has succeeded.
func (s *accounts) used(address string, sequence uint64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if a, ok := s.known.Peek(address); ok {
		a.sequence = max(a.sequence, sequence+1)
		s.known.Add(address, a)
	}
}

func (s *accounts) forget(address string) { s.known.Remove(address) }

// proveAccount tries once more after the next block, since a header proves the
// state before its own: a wallet can see an account that no header has yet.
func (g *Gateway) proveAccount(ctx context.Context, address string) (account, error) {
	header, err := g.Wallet.Header(ctx)
	if err != nil {
		return account{}, err
	}
	lookUp := func() (stored sdk.AccountI, err error) {
		for _, n := range g.readers {
			if stored, err = proven.Account(ctx, n, g.Encoding.Codec, header, []byte(address)); err == nil {
				break
			}
		}
		return stored, err
	}
	unknown := sdkerrors.ErrUnknownAddress.Wrapf("account %s does not exist", sdk.AccAddress(address))
	stored, err := lookUp()
	if stored == nil && rpc.Until(ctx, nextBlockWait, func() error {
		next, err := g.Wallet.Header(ctx)
		if err != nil || next.Height <= header.Height {
			return unknown
		}
		header = next
		return nil
	}) == nil {
		stored, err = lookUp()
	}
	switch {
	case err != nil:
		return account{}, err
	case stored == nil:
		return account{}, unknown
	}
	return account{number: stored.GetAccountNumber(), sequence: stored.GetSequence(), key: stored.GetPubKey()}, nil
}
