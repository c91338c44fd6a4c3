// Package wallet sends transactions, plain or sealed, through nodes that it does
// not trust. It proves the sealing key, hands each transaction to all of its
// nodes at once, and waits for the result or the reason for a drop.
//
//	client, err := wallet.Connect(trust, "https://one.example", "https://two.example")
//	signedTx, err := wallet.Sign(ctx, clientCtx, factory, accountNumber, sequence, msg)
//	sealed, err := client.Seal(ctx, deposit, gasPrice, signedTx)
//	sent, err := client.SendSealed(ctx, sealed)
//	result, err := sent.Wait(ctx)
//
// None of these calls names the transaction's signer to a node.
package wallet

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/internal/client/proven"
)

var errNoTrust = errors.New("proving needs a trusted header: connect with a Trust")

// Trust is a header that you know from a source other than the nodes.
type Trust struct {
	Height int64
	Hash   []byte
	// Period is for how long a header vouches for later ones. Keep it under the
	// chain's unbonding time. Zero means a week.
	Period time.Duration
	// MaxAge is the age at which the newest header is refused as stale. Zero means two minutes.
	MaxAge time.Duration
}

// TrustNode takes a node's word for its latest header. Ask one that you trust.
func TrustNode(ctx context.Context, node string) (trust Trust, err error) {
	n, err := proven.Dial(node)
	if err != nil {
		return trust, err
	}
	defer n.Close()
	err = proven.Guarded(func() error {
		span, err := n.Span(ctx)
		if err != nil {
			return err
		}
		header, err := n.Header(ctx, span.Latest)
		if err == nil {
			trust = Trust{Height: header.Height, Hash: header.Hash()}
		}
		return err
	})
	return trust, err
}

// A Client talks to some nodes of one chain. It is safe for concurrent use.
type Client struct {
	nodes []*proven.Node
	// chain is nil without a Trust.
	chain *proven.Chain
	key   atomic.Pointer[provenKey]
}

// Connect takes the addresses of CometBFT RPCs, and asks them nothing yet. With
// the zero Trust the client can only send, and takes a node's word for results.
func Connect(trust Trust, nodes ...string) (*Client, error) {
	if len(nodes) == 0 {
		return nil, errors.New("name at least one node")
	}
	c := new(Client)
	for _, address := range nodes {
		n, err := proven.Dial(address)
		if err != nil {
			return nil, err
		}
		c.nodes = append(c.nodes, n)
	}
	switch {
	case trust.Height == 0 && len(trust.Hash) == 0:
	case trust.Height <= 0 || len(trust.Hash) != sha256.Size || trust.Period < 0 || trust.MaxAge < 0:
		return nil, fmt.Errorf("a Trust needs a height, that block's hash of %d bytes, and no negative duration", sha256.Size)
	default:
		c.chain = proven.NewChain(proven.Root(trust), c.nodes)
	}
	return c, nil
}

// Close drops the client's idle connections.
func (c *Client) Close() {
	for _, n := range c.nodes {
		n.Close()
	}
}

// Header returns the newest header that a node can prove, unless it is stale.
// Keep its height and hash as the next run's Trust.
func (c *Client) Header(ctx context.Context) (*cmttypes.Header, error) {
	if c.chain == nil {
		return nil, errNoTrust
	}
	return c.chain.Newest(ctx)
}
