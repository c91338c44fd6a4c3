package proven

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/cometbft/cometbft/light"
	cmttypes "github.com/cometbft/cometbft/types"
	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

const (
	// DefaultPeriod is a third of the SDK's usual unbonding time.
	DefaultPeriod = 7 * 24 * time.Hour
	// DefaultMaxAge allows for slow blocks and a loose clock.
	DefaultMaxAge = 2 * time.Minute
	// headersKept is also how far below the newest header Header goes.
	headersKept = 1024
)

// ErrStale says that no node proves a recent header.
var ErrStale = errors.New("stale header")

// Root is a header known from a source other than the nodes.
type Root struct {
	Height int64
	Hash   []byte
	// Period is for how long a header vouches for later ones.
	Period time.Duration
	// MaxAge is the age at which the newest header is too stale to act on.
	MaxAge time.Duration
}

// Chain follows a chain's newest header from a root, through any of several
// nodes. It is safe for concurrent use.
type Chain struct {
	root    Root
	nodes   []*Node
	headers *lru.Cache[int64, *cmttypes.Header]
	results *lru.Cache[int64, map[rpc.Hash]Result]

	mu     sync.Mutex
	newest *cmttypes.LightBlock
}

// NewChain asks nothing yet.
func NewChain(root Root, nodes []*Node) *Chain {
	root.Period, root.MaxAge = cmp.Or(root.Period, DefaultPeriod), cmp.Or(root.MaxAge, DefaultMaxAge)
	// These fail only for a size below one.
	headers, _ := lru.New[int64, *cmttypes.Header](headersKept)
	results, _ := lru.New[int64, map[rpc.Hash]Result](blocksKept)
	return &Chain{root: root, nodes: nodes, headers: headers, results: results}
}

// Newest returns the highest header that any node can prove. It refuses a stale
// one, by which a node could pass off old state as the present.
func (c *Chain) Newest(ctx context.Context) (*cmttypes.Header, error) {
	if _, err := rpc.Each(ctx, c.nodes, func(n *Node) (any, error) { return nil, blame(n, func() error { return c.follow(ctx, n) }) }); err != nil {
		return nil, err
	}
	header := c.keep(nil).Header
	if age := time.Since(header.Time); age > c.root.MaxAge {
		return nil, fmt.Errorf("%w: the newest proven header, %d, is %s old, and %s is the limit: the node is behind or withholds blocks, the chain has stopped, or this machine's clock is wrong",
			ErrStale, header.Height, age.Round(time.Second), c.root.MaxAge)
	}
	return header, nil
}

// keep offers a verified block, or nil, and returns the newest.
func (c *Chain) keep(b *cmttypes.LightBlock) *cmttypes.LightBlock {
	c.mu.Lock()
	defer c.mu.Unlock()
	if b != nil && (c.newest == nil || b.Height > c.newest.Height) {
		c.newest = b
		c.headers.Add(b.Height, b.Header)
	}
	return c.newest
}

func (c *Chain) follow(ctx context.Context, n *Node) error {
	from := c.keep(nil)
	if from == nil {
		root, err := n.LightBlock(ctx, c.root.Height)
		if err != nil {
			return fmt.Errorf("the trusted header %d: %w", c.root.Height, err)
		}
		if !bytes.Equal(root.Hash(), c.root.Hash) {
			return Forged("its header %d has the hash %s, and the trusted one is %X", root.Height, root.Hash(), c.root.Hash)
		}
		from = c.keep(root)
	}
	span, err := n.Span(ctx)
	if err != nil || span.Latest <= from.Height {
		return err
	}
	to, err := n.LightBlock(ctx, span.Latest)
	if err != nil {
		return err
	}
	if err := n.Advance(ctx, from, to, c.root.Period); err != nil {
		return err
	}
	c.keep(to)
	return nil
}

// header returns a recent header, which it reaches from the newest by hashes.
func (c *Chain) header(ctx context.Context, n *Node, height int64) (*cmttypes.Header, error) {
	if known, ok := c.headers.Get(height); ok {
		return known, nil
	}
	if newest := c.keep(nil).Height; height > newest || height <= newest-headersKept {
		return nil, fmt.Errorf("header %d is not among the %d up to the newest, %d", height, headersKept, newest)
	}
	newer, err := c.header(ctx, n, height+1)
	if err != nil {
		return nil, err
	}
	header, err := n.Header(ctx, height)
	if err != nil {
		return nil, err
	}
	if err := light.VerifyBackwards(header, newer); err != nil {
		return nil, Forged("its header %d does not lead to the proven one: %w", height, err)
	}
	c.headers.Add(height, header)
	return header, nil
}

// blame names the node in whatever goes wrong with its answers.
func blame(n *Node, work func() error) error {
	err := Guarded(work)
	if IsForged(err) {
		return fmt.Errorf("the data of %s is false: %w", n.RPC, err)
	}
	return err
}

// Read gives read the state that a verified header commits to, as any node proves it.
func Read[T any](ctx context.Context, nodes []*Node, header *cmttypes.Header, read func(*Snapshot) (T, error)) (value T, err error) {
	values, err := rpc.Each(ctx, nodes, func(n *Node) (value T, err error) {
		err = blame(n, func() error {
			state := NewSnapshot(n, header)
			value, err = read(state)
			return cmp.Or(state.Failure(), err)
		})
		return value, err
	})
	if err != nil {
		return value, err
	}
	return values[0], nil
}
