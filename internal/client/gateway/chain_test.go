package gateway_test

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"

	sdkmath "cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/client"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/client/gateway"
	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/internal/client/spendkey"
	"github.com/fairorder/fairchain/localnet"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/fairorder/seal"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	patience = 2 * time.Minute
	// secret is in every transaction that no node may read.
	secret = "a secret memo"
	funds  = 1_000_000
)

// The tests of the gateway and of package wallet share one validator, which this binary runs too.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == "localnet" {
		root := &cobra.Command{Use: "fairchaind", SilenceUsage: true}
		root.SetOut(os.Stdout)
		root.AddCommand(localnet.Command())
		if root.Execute() != nil {
			os.Exit(1)
		}
		return
	}
	defer func() { shared.stop() }()
	m.Run()
}

type testChain struct {
	launch.Status
	*rpc.Client
	stop    func()
	trust   wallet.Trust
	deposit seal.Deposit
	unused  chan *rpc.Account
}

var (
	shared      = &testChain{stop: func() {}}
	startShared = sync.OnceValue(shared.start)
	encoding    = sync.OnceValue(app.NewEncoding)
)

func chain(t *testing.T) *testChain {
	t.Helper()
	t.Parallel()
	require.NoError(t, startShared())
	return shared
}

func (c *testChain) start() error {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	defer cancel()
	encoding()
	binary, binaryErr := os.Executable()
	dir, dirErr := os.MkdirTemp("", "gateway")
	if err := errors.Join(binaryErr, dirErr); err != nil {
		return err
	}
	status, stop, err := launch.Network{Binary: binary, Home: filepath.Join(dir, "net")}.Start(context.Background(), "--config", "testdata/config.yml", "--blind")
	if err != nil {
		return errors.Join(err, os.RemoveAll(dir))
	}
	c.Status, c.stop = status, func() { stop(); _ = os.RemoveAll(dir) }
	if c.Client, err = rpc.Dial(ctx, c.node()); err != nil {
		return err
	}
	if c.trust, err = wallet.TrustNode(ctx, c.node()); err != nil {
		return err
	}
	payer := must(rpc.FromMnemonic(status.Accounts[1].Mnemonic, ""))
	accounts := make([]*rpc.Account, 100)
	c.unused = make(chan *rpc.Account, len(accounts))
	for i := range accounts {
		accounts[i] = rpc.Derive(fmt.Sprint("gateway", i))
		c.unused <- accounts[i]
	}
	if err := c.Lookup(ctx, payer); err != nil {
		return err
	}
	_, c.deposit.SpendingKey, _ = ed25519.GenerateKey(rand.Reader)
	open := &types.MsgOpenDeposit{Owner: payer.Address.String(), SpendingKey: spendkey.Public(c.deposit.SpendingKey), Amount: sdk.NewInt64Coin(c.Denom, 1e9)}
	if err := c.Run(ctx, must(c.Sign(payer, rpc.Draft{Msgs: []sdk.Msg{open}}))); err != nil {
		return err
	}
	c.deposit.ID = must(gateway.FindDeposit(ctx, c.Client, open.Owner, c.deposit.SpendingKey)).Id
	return c.Fund(ctx, payer, sdk.NewCoins(sdk.NewInt64Coin(c.Denom, funds)), accounts...)
}

func (c *testChain) node() string { return c.Status.Nodes[0].RPC }

// account is funded, and has signed nothing.
func (c *testChain) account() *rpc.Account { return <-c.unused }

func (c *testChain) draft(from *rpc.Account, sequence uint64, amount int64) rpc.Draft {
	send := banktypes.NewMsgSend(from.Address, rpc.Derive("payee").Address, sdk.NewCoins(sdk.NewInt64Coin(c.Denom, amount)))
	return rpc.Draft{Msgs: []sdk.Msg{send}, Memo: secret, Sequence: sequence}
}

func (c *testChain) tx(from *rpc.Account, sequence uint64) []byte {
	return must(c.Sign(from, c.draft(from, sequence, 1)))
}

// ran waits for a transaction's result, on the node itself.
func (c *testChain) ran(t *testing.T, tx []byte) (res *types.ExplainTxResponse) {
	t.Helper()
	eventually(t, func() (err error) {
		if res, err = types.NewExplainClient(c).Tx(t.Context(), &types.ExplainTxRequest{Hash: rpc.HashOf(tx).String()}); err == nil && res.Status != "run" {
			return errors.New(res.Status + ": " + res.Reason)
		}
		return err
	})
	return res
}

func (c *testChain) pass(t *testing.T, blocks int64) {
	require.NoError(t, c.Client.Nodes[0].AwaitExecuted(t.Context(), must(c.Height(t.Context()))+blocks, patience))
}

func (c *testChain) config(t *testing.T, nodes ...string) gateway.Config {
	enc := encoding()
	return gateway.Config{
		Encoding: client.Context{}.WithCodec(enc.Codec).WithInterfaceRegistry(enc.Registry).WithTxConfig(enc.TxConfig),
		Modules:  enc.Basics, Wallet: must(wallet.Connect(c.trust, nodes...)), Nodes: nodes, Deposit: c.deposit, Origins: gateway.LocalOrigins,
		Limits: gateway.DefaultLimits(sdk.NewCoin(c.Denom, sdkmath.NewInt(gateway.DefaultAmount)), c.GasPrice.Amount),
		Log:    t.Logf,
	}
}

// running is a gateway's two addresses.
type running struct{ rpc, api string }

func serve(t *testing.T, config gateway.Config) running {
	g, err := gateway.New(t.Context(), config)
	require.NoError(t, err)
	rpc, api := must(net.Listen("tcp", "127.0.0.1:0")), must(net.Listen("tcp", "127.0.0.1:0"))
	ended := make(chan error)
	go func() { ended <- g.Serve(t.Context(), rpc, api) }()
	t.Cleanup(func() { require.NoError(t, <-ended) })
	return running{rpc: "http://" + rpc.Addr().String(), api: "http://" + api.Addr().String()}
}

func (g running) send(t *testing.T, tx []byte) error { return rpc.NewNode(g.rpc).Send(t.Context(), tx) }

func eventually(t *testing.T, try func() error) {
	t.Helper()
	require.NoError(t, rpc.Until(t.Context(), patience, try))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
