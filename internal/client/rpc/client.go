// Package rpc talks to a chain through CometBFT's public RPC: it signs and sends
// transactions, queries state and follows blocks.
//
// A node is not trusted. Every answer is bounded in size and time, and none sends
// the client to another address. A Client's reads go to the first node that
// answers, so they outlast a node's restart.
package rpc

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"time"

	"github.com/cosmos/cosmos-sdk/client/grpc/node"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/gogoproto/proto"
	"google.golang.org/grpc"
)

// Client talks to some nodes of one chain. It is a gRPC connection for the
// SDK's generated query clients.
type Client struct {
	Signer
	Nodes []*Node
}

// Dial learns the chain's id, and the highest gas price that the nodes ask.
func Dial(ctx context.Context, urls ...string) (*Client, error) {
	c := &Client{}
	for _, url := range urls {
		c.Nodes = append(c.Nodes, NewNode(url))
	}
	status, err := firstAnswer(c, func(n *Node) (Status, error) { return n.Status(ctx) })
	if err != nil {
		return nil, err
	}
	c.ChainID = status.ChainID
	for _, n := range c.Nodes {
		res, err := node.NewServiceClient(&Client{Nodes: []*Node{n}}).Config(ctx, &node.ConfigRequest{})
		if err != nil {
			continue
		}
		prices, err := sdk.ParseDecCoins(res.MinimumGasPrice)
		if err == nil && len(prices) > 0 && (c.GasPrice.Denom == "" || prices[0].Amount.GT(c.GasPrice.Amount)) {
			c.GasPrice = prices[0]
		}
	}
	return c, nil
}

// Close drops the client's idle connections.
func (c *Client) Close() {
	for _, n := range c.Nodes {
		n.Close()
	}
}

func firstAnswer[T any](c *Client, ask func(*Node) (T, error)) (answer T, err error) {
	err = errors.New("no node to ask")
	for _, n := range c.Nodes {
		if answer, err = ask(n); err == nil {
			break
		}
	}
	return answer, err
}

// Height gives the highest block that any node has.
func (c *Client) Height(ctx context.Context) (height int64, err error) {
	answered := false
	for _, n := range c.Nodes {
		var status Status
		if status, err = n.Status(ctx); err == nil {
			answered, height = true, max(height, status.Height)
		}
	}
	if answered {
		return height, nil
	}
	return 0, err
}

// Block fetches a block from any node that has it.
func (c *Client) Block(ctx context.Context, height int64) (Block, error) {
	return firstAnswer(c, func(n *Node) (Block, error) { return n.Block(ctx, height) })
}

// Results fetches a committed block's outcomes, and waits for it to have run.
func (c *Client) Results(ctx context.Context, height int64) (results []Result, err error) {
	err = Until(ctx, time.Minute, func() (err error) {
		results, err = firstAnswer(c, func(n *Node) ([]Result, error) {
			// Asking too early would put an error in the node's log.
			if err := n.checkExecuted(ctx, height); err != nil {
				return nil, err
			}
			return n.Results(ctx, height)
		})
		return err
	})
	return results, err
}

// Invoke answers a gRPC query through the RPC's abci_query.
func (c *Client) Invoke(ctx context.Context, method string, args, reply any, _ ...grpc.CallOption) error {
	request, isRequest := args.(proto.Message)
	response, isResponse := reply.(proto.Message)
	if !isRequest || !isResponse {
		return fmt.Errorf("%s: not a protobuf query", method)
	}
	data, err := proto.Marshal(request)
	if err != nil {
		return err
	}
	value, err := firstAnswer(c, func(n *Node) ([]byte, error) {
		var res struct {
			Response struct {
				Result
				Value []byte
			}
		}
		if err := n.CallJSON(ctx, "abci_query", Params{"path": method, "data": hex.EncodeToString(data)}, &res); err != nil {
			return nil, err
		}
		return res.Response.Value, res.Response.Err()
	})
	if err != nil {
		return err
	}
	return proto.Unmarshal(value, response)
}

// NewStream completes the gRPC interface. No query streams.
func (c *Client) NewStream(context.Context, *grpc.StreamDesc, string, ...grpc.CallOption) (grpc.ClientStream, error) {
	return nil, errors.ErrUnsupported
}

// Until repeats try until it succeeds. After patience it gives try's last error.
func Until(ctx context.Context, patience time.Duration, try func() error) error {
	deadline := time.Now().Add(patience)
	for {
		err := try()
		if err == nil || time.Now().After(deadline) {
			return err
		}
		select {
		case <-time.After(100 * time.Millisecond):
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}
