package wallet

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/internal/client/rpc"
)

// Refusal is a node's answer to a transaction that no node accepted.
type Refusal struct {
	Codespace string
	Code      uint32
	Log       string
}

func (r *Refusal) Error() string {
	return fmt.Sprintf("the node refused it: %s (code %d)", proven.Printable(r.Log), r.Code)
}

// Sent is a transaction that at least one node has accepted.
type Sent struct {
	// Hash is that of the bytes that were sent: for a sealed transaction, its carrier's.
	Hash string

	client *Client
	body   []byte
	// runs is the hash that will have the result.
	runs rpc.Hash
}

// Send hands a plain transaction to all the nodes at once, so that none can hold
// it back. Each of them can read it. If they all refuse it, the error is a *Refusal.
func (c *Client) Send(ctx context.Context, signedTx []byte) (*Sent, error) {
	return c.send(ctx, signedTx, rpc.HashOf(signedTx))
}

// SendSealed is Send for a carrier.
//
// Send a signer's next transaction only once this one has run. One that opens
// ahead of its predecessor has to wait, and is public meanwhile.
func (c *Client) SendSealed(ctx context.Context, sealed Sealed) (*Sent, error) {
	inner, err := hex.DecodeString(sealed.InnerHash)
	if err != nil || len(inner) != sha256.Size {
		return nil, errors.New("the inner hash must be 64 hex digits")
	}
	return c.send(ctx, sealed.Carrier, rpc.Hash(inner))
}

func (c *Client) send(ctx context.Context, body []byte, runs rpc.Hash) (*Sent, error) {
	_, err := rpc.Each(ctx, c.nodes, func(n *proven.Node) (any, error) {
		// A slow node still gets it after the caller has moved on.
		err := n.RPC.Send(context.WithoutCancel(ctx), body)
		// Gossip from a faster node may have come first.
		if rpc.IsDuplicate(err) {
			return nil, nil
		}
		return nil, err
	})
	if failure, refused := errors.AsType[rpc.Failure](err); refused {
		return nil, &Refusal{Codespace: failure.Codespace, Code: failure.Code, Log: failure.Log}
	}
	if err != nil {
		return nil, err
	}
	return &Sent{Hash: rpc.HashOf(body).String(), client: c, body: body, runs: runs}, nil
}
