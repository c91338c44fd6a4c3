package wallet

import (
	"context"
	"errors"
	"fmt"
	"time"

	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/cosmos/cosmos-sdk/codec"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// nextBlockWait bounds the wait for one more header.
const nextBlockWait = 15 * time.Second

// provenKey is what one header says about sealing.
type provenKey struct {
	header *cmttypes.Header
	key    types.Key
	// lack says why nothing can be sealed.
	lack error
}

// Key returns the live key, as the newest header proves it. Pass it to
// seal.Prepare in the place of seal.LiveKey's.
func (c *Client) Key(ctx context.Context) (types.Key, error) {
	p, err := c.liveKey(ctx)
	if err != nil {
		return types.Key{}, err
	}
	return p.key, nil
}

func (c *Client) liveKey(ctx context.Context) (*provenKey, error) {
	p, err := c.proveKey(ctx)
	if err != nil {
		return nil, fmt.Errorf("cannot prove the sealing key: %w", err)
	}
	if first := p; first.lack != nil {
		// A header proves the state before its block, so a key that queries show may need the next.
		_ = rpc.Until(ctx, nextBlockWait, func() error {
			if next, err := c.proveKey(ctx); err == nil && next.header.Height > first.header.Height {
				p = next
				return nil
			}
			return first.lack
		})
	}
	return p, p.lack
}

func (c *Client) proveKey(ctx context.Context) (*provenKey, error) {
	header, err := c.Header(ctx)
	if err != nil {
		return nil, err
	}
	if known := c.key.Load(); known != nil && known.header.Height == header.Height {
		return known, nil
	}
	p, err := proven.Read(ctx, c.nodes, header, func(snapshot *proven.Snapshot) (*provenKey, error) {
		return readKey(sdk.Context{}.WithContext(snapshot.Into(ctx)), header)
	})
	if err == nil {
		c.key.Store(p)
	}
	return p, err
}

// readKey uses the chain's own store, so that it knows no layout.
func readKey(ctx sdk.Context, header *cmttypes.Header) (*provenKey, error) {
	store, err := state.New(codec.NewProtoCodec(codectypes.NewInterfaceRegistry()), proven.Store(types.StoreKey), nil, nil)
	if err != nil {
		return nil, err
	}
	params, paramsErr := store.Params(ctx)
	id, live, liveErr := store.Keys.Live(ctx)
	p := &provenKey{header: header}
	switch {
	case paramsErr != nil || liveErr != nil:
		err = errors.Join(paramsErr, liveErr)
	case !params.Blind:
		p.lack = errors.New("blind is off on this chain: send the transaction plain, or have governance turn blind on")
	case !live:
		p.lack = errors.New("the validators have no threshold key yet: try again once `query fairorder key` shows one")
	default:
		p.key, err = store.Keys.Key(ctx, id)
	}
	return p, err
}
