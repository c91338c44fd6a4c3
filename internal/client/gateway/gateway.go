// Package gateway is an RPC and REST proxy that seals whatever a wallet
// broadcasts. Whoever runs it can read those transactions. It promises:
//
//   - No transaction reaches a node in the clear, except for simulation on the
//     trusted node. What cannot be sealed is refused.
//   - It passes on no request as it came. It parses a call, finds it in a list,
//     and makes its own.
//   - A signer's transaction leaves only once its predecessor is proven to have run.
//   - Its deposit pays no more than its Limits allow.
package gateway

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/types/module"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/fairorder/seal"
)

// Config says what a gateway does.
type Config struct {
	// Encoding has the chain's codec, interface registry and TxConfig.
	Encoding client.Context
	// Modules give the REST routes.
	Modules module.BasicManager
	// Wallet proves the key and sends the carriers.
	Wallet *wallet.Client
	// Nodes answer reads, in turn. With a TrustedNode that one alone does, and it also simulates.
	Nodes       []string
	TrustedNode string

	Deposit seal.Deposit
	Limits  Limits
	// Queries are further gRPC services, or single methods, to forward.
	Queries []string
	// Origins are the web pages that may call it. Each may hold one "*".
	Origins []string
	// Log hears of each transaction's end, by its hash.
	Log func(format string, args ...any)
}

// A Gateway is safe for concurrent use.
type Gateway struct {
	Config
	// life ends with Serve, and work is what runs until then.
	life context.Context
	stop context.CancelFunc
	work sync.WaitGroup

	readers       []*proven.Node
	reader        *txinfo.Reader
	accounts      *accounts
	turns         *turns
	budget        *budget
	subscriptions subscriptions
}

// New returns a gateway that has proven the sealing key once.
func New(ctx context.Context, config Config) (*Gateway, error) {
	g := &Gateway{Config: config, reader: txinfo.NewReader(config.Encoding.TxConfig.TxDecoder()), budget: &budget{limits: config.Limits}}
	addresses := config.Nodes
	if config.TrustedNode != "" {
		addresses = []string{config.TrustedNode}
	}
	for _, address := range addresses {
		n, err := proven.Dial(address)
		if err != nil {
			return nil, err
		}
		g.readers = append(g.readers, n)
	}
	g.accounts = newAccounts(g.proveAccount)
	g.turns = newTurns(g.accounts)
	if _, err := g.Wallet.Key(ctx); err != nil {
		return nil, err
	}
	// Looking these up now keeps their names apart from their carriers.
	for _, signer := range config.Limits.Signers {
		if _, err := g.accounts.get(ctx, string(signer)); err != nil {
			return nil, fmt.Errorf("the signer %s: %w", signer, err)
		}
	}
	g.life, g.stop = context.WithCancel(context.WithoutCancel(ctx))
	return g, nil
}

// close gives up the transactions that have not left, and logs each.
func (g *Gateway) close() {
	g.stop()
	g.work.Wait()
	for _, n := range g.readers {
		n.Close()
	}
}

// read calls the first node that can be reached.
func (g *Gateway) read(ctx context.Context, method string, params rpc.Params, result any) error {
	return g.onReader(func(n *proven.Node) error { return n.RPC.Call(ctx, method, params, result) })
}

func (g *Gateway) onReader(call func(*proven.Node) error) (err error) {
	for _, n := range g.readers {
		if err = call(n); !errors.Is(err, rpc.ErrUnreachable) {
			break
		}
	}
	return err
}
