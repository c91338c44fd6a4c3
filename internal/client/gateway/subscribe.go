package gateway

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"

	"github.com/cometbft/cometbft/libs/pubsub"
	"github.com/cometbft/cometbft/libs/pubsub/query"
	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	rpctypes "github.com/cometbft/cometbft/rpc/jsonrpc/types"

	"github.com/fairorder/fairchain/internal/client/proven"
)

// These are a node's own defaults.
const (
	maxSubscriptions = 100
	maxQueryBytes    = 512
)

type subscription struct{ client, query string }

// subscriptions each have a websocket to a node, on which the gateway alone writes.
type subscriptions struct {
	mu   sync.Mutex
	open map[subscription]context.CancelFunc
}

func (s *subscriptions) add(key subscription, cancel context.CancelFunc) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.open[key] != nil:
		return pubsub.ErrAlreadySubscribed
	case len(s.open) >= maxSubscriptions:
		return fmt.Errorf("the gateway holds at most %d subscriptions", maxSubscriptions)
	case s.open == nil:
		s.open = map[subscription]context.CancelFunc{}
	}
	s.open[key] = cancel
	return nil
}

// remove ends a client's subscription, or all of them for an empty query.
func (s *subscriptions) remove(key subscription) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	err := pubsub.ErrSubscriptionNotFound
	for other, cancel := range s.open {
		if other.client == key.client && (key.query == "" || other.query == key.query) {
			cancel()
			delete(s.open, other)
			err = nil
		}
	}
	return err
}

func (g *Gateway) subscribe(call *rpctypes.Context, text string) (*coretypes.ResultSubscribe, error) {
	if len(text) > maxQueryBytes {
		return nil, errors.New("maximum query length exceeded")
	}
	if _, err := query.New(text); err != nil {
		return nil, fmt.Errorf("failed to parse query: %w", err)
	}
	key := subscription{client: call.RemoteAddr(), query: text}
	ctx, cancel := context.WithCancel(g.life)
	if err := g.subscriptions.add(key, cancel); err != nil {
		cancel()
		return nil, err
	}
	var next func() (json.RawMessage, error)
	if err := g.onReader(func(n *proven.Node) (err error) { next, err = n.RPC.Subscribe(ctx, text); return err }); err != nil {
		_ = g.subscriptions.remove(key)
		return nil, err
	}
	go func() {
		id := call.JSONReq.ID
		event, err := next()
		for ; err == nil; event, err = next() {
			_ = call.WSConn.WriteRPCResponse(ctx, rpctypes.NewRPCSuccessResponse(id, event)) // A closed connection ends ctx.
		}
		if ctx.Err() == nil {
			call.WSConn.TryWriteRPCResponse(rpctypes.RPCServerError(id, fmt.Errorf("subscription was canceled (reason: %w)", err)))
			_ = g.subscriptions.remove(key)
		}
	}()
	return &coretypes.ResultSubscribe{}, nil
}

func (g *Gateway) unsubscribe(call *rpctypes.Context, text string) (*coretypes.ResultUnsubscribe, error) {
	return &coretypes.ResultUnsubscribe{}, g.subscriptions.remove(subscription{client: call.RemoteAddr(), query: text})
}

func (g *Gateway) unsubscribeAll(call *rpctypes.Context) (*coretypes.ResultUnsubscribe, error) {
	return g.unsubscribe(call, "")
}
