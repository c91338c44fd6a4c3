package rpc

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/x/fairorder/seal"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// MaxCarrierGas covers what the carrier of a small transaction needs beyond the
// inner gas limit.
const MaxCarrierGas = 300_000

// keyLife is how long a Sealer trusts its copy of the key.
const keyLife = 5 * time.Second

// Params gives the module's parameters.
func (c *Client) Params(ctx context.Context) (types.Params, error) {
	res, err := types.NewQueryClient(c).Params(ctx, &types.QueryParamsRequest{})
	if err != nil {
		return types.Params{}, err
	}
	return res.Params, nil
}

// CheckKey fails while the chain needs a threshold key and has none.
func (c *Client) CheckKey(ctx context.Context) error {
	params, err := c.Params(ctx)
	if err == nil && params.Keyed() {
		_, err = c.liveKey(ctx)
	}
	return err
}

func (c *Client) liveKey(ctx context.Context) (*types.Key, error) {
	res, err := types.NewQueryClient(c).Key(ctx, &types.QueryKeyRequest{})
	if err != nil {
		return nil, err
	}
	if res.Key == nil {
		return nil, fmt.Errorf("there is no threshold key yet (waiting for: %s)", strings.Join(res.Missing, ", "))
	}
	return res.Key, nil
}

// Sealer wraps transactions in carriers. It is safe for concurrent use.
type Sealer struct {
	client *Client

	mu      sync.Mutex
	key     *types.Key
	fetched time.Time
}

// Sealer fails unless the chain accepts sealed transactions now.
func (c *Client) Sealer(ctx context.Context) (*Sealer, error) {
	params, err := c.Params(ctx)
	if err != nil {
		return nil, err
	}
	if !params.Blind {
		return nil, errors.New("this chain takes no sealed transactions: start it with --blind")
	}
	key, err := c.liveKey(ctx)
	return &Sealer{client: c, key: key, fetched: time.Now()}, err
}

// Seal returns a signed carrier for inner.
func (s *Sealer) Seal(ctx context.Context, carrier *Account, inner []byte) ([]byte, error) {
	msg, err := seal.Message(nil, s.client.ChainID, *s.currentKey(ctx), carrier.Address, inner)
	if err != nil {
		return nil, err
	}
	const ownGas = 100_000 // of any small transaction, before its message runs
	return s.client.Sign(carrier, Draft{Msgs: []sdk.Msg{msg}, Gas: ownGas + types.SealGas(len(msg.Ciphertext), msg.GasLimit), Unordered: true})
}

// Light returns a light carrier for inner, paid from a deposit.
func (s *Sealer) Light(ctx context.Context, deposit seal.Deposit, expiryHeight int64, inner []byte) ([]byte, error) {
	carrier, err := seal.Light(nil, seal.Terms{
		ChainID: s.client.ChainID, Key: *s.currentKey(ctx), Deposit: deposit, GasPrice: s.client.GasPrice.Amount, ExpiryHeight: expiryHeight,
	}, inner)
	if err != nil {
		return nil, err
	}
	return types.EncodeLightCarrier(carrier)
}

// currentKey follows a change of key, and keeps the old one if no node answers.
func (s *Sealer) currentKey(ctx context.Context) *types.Key {
	s.mu.Lock()
	defer s.mu.Unlock()
	if time.Since(s.fetched) > keyLife {
		if key, err := s.client.liveKey(ctx); err == nil {
			s.key = key
		}
		s.fetched = time.Now()
	}
	return s.key
}
