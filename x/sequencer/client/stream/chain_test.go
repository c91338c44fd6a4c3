package stream

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/internal/testrig/selfnet"
	"github.com/fairorder/fairchain/localnet"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/sequencer/types"
)

// The tests share one chain of real processes, which this binary runs too.
func TestMain(m *testing.M) {
	selfnet.Serve(localnet.Command())
	defer func() { shared.stop() }()
	m.Run()
}

// testChain has a full node, and one that has no index and prunes its state.
type testChain struct {
	full, pruned string
	client       *rpc.Client
	trust        wallet.Trust
	alice, bob   *rpc.Account
	stop         func()
}

var (
	shared      = &testChain{stop: func() {}}
	startShared = sync.OnceValue(shared.start)

	largest = string(bytes.Repeat([]byte{0xff}, types.MaxDataBytes))
	// inA is what start leaves in the namespace "a".
	inA = []string{"0", "1", "both", "3", "4", "5", "by authz", largest, "by proposal", "last"}
)

// chain gives a context with the test's deadline too.
func chain(t *testing.T) (*testChain, context.Context) {
	t.Helper()
	if testing.Short() {
		t.Skip("it runs real processes")
	}
	t.Parallel()
	require.NoError(t, startShared())
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	t.Cleanup(cancel)
	return shared, ctx
}

func (c *testChain) start() error {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	defer cancel()
	status, stop, err := selfnet.Start(ctx, "--config", "testdata/config.yml")
	if err != nil {
		return err
	}
	c.full, c.pruned, c.stop = status.Nodes[0].RPC, status.Nodes[1].RPC, stop
	c.client, c.trust = must(rpc.Dial(ctx, c.full)), must(wallet.TrustNode(ctx, c.full))
	c.trust.MaxAge = 2 * time.Minute // for busy machines
	c.alice, c.bob = must(rpc.FromMnemonic(status.Accounts[0].Mnemonic, "")), must(rpc.FromMnemonic(status.Accounts[1].Mnemonic, ""))
	if err := c.client.Lookup(ctx, c.alice, c.bob); err != nil {
		return err
	}
	return c.fill(ctx)
}

func (c *testChain) fill(ctx context.Context) error {
	alice, bob, gov := c.alice.Address, c.bob.Address, authtypes.NewModuleAddress("gov")
	coins := func(amount int64) sdk.Coins { return sdk.NewCoins(sdk.NewInt64Coin(app.Denom, amount)) }
	overdraft := banktypes.NewMsgSend(gov, bob, coins(1e15))
	propose := func(id uint64, msgs ...sdk.Msg) []sdk.Msg {
		return []sdk.Msg{must(govv1.NewMsgSubmitProposal(msgs, coins(1e9), alice.String(), "", "t", "t", false)), govv1.NewMsgVote(alice, id, govv1.OptionYes, "")}
	}
	if c.run(ctx, []sdk.Msg{submit(alice, "failed", "a"), banktypes.NewMsgSend(alice, bob, coins(1e15))}) == nil {
		return errors.New("an overdraft succeeded")
	}
	var txs [][]byte
	for i, msgs := range [][]sdk.Msg{
		{submit(alice, "0", "a")},
		{submit(alice, "1", "a")},
		{submit(alice, "first", "b")},
		{submit(alice, "both", "b", "a")},
		{submit(alice, "3", "a"), submit(alice, "foreign", "a2"), submit(alice, "4", "a"), submit(alice, "5", "a")},
		{new(authz.NewMsgExec(alice, []sdk.Msg{submit(alice, "by authz", "a")}))},
		{submit(alice, largest, "a")},
		propose(1, submit(gov, "by a failed proposal", "a"), overdraft),
		propose(2, submit(gov, "by proposal", "a")),
	} {
		txs = append(txs, must(c.client.Sign(c.alice, rpc.Draft{Msgs: msgs, Gas: 6_000_000, Sequence: c.alice.Sequence + uint64(i)})))
	}
	if err := c.client.Run(ctx, txs...); err != nil {
		return err
	}
	if err := rpc.Until(ctx, time.Minute, func() error {
		res, err := types.NewQueryClient(c.client).Head(ctx, &types.QueryHeadRequest{Namespace: "a"})
		if err == nil && res.Head.Count != uint64(len(inA)-1) {
			err = fmt.Errorf("the count is %d", res.Head.Count)
		}
		return err
	}); err != nil {
		return err
	}
	return c.run(ctx, []sdk.Msg{submit(alice, "last", "a")})
}

func submit(sender sdk.AccAddress, data string, namespaces ...string) sdk.Msg {
	return &types.MsgSubmit{Sender: sender.String(), Namespaces: namespaces, Data: []byte(data)}
}

// run sends alice's transactions, and returns two blocks after the last has run.
func (c *testChain) run(ctx context.Context, txs ...[]sdk.Msg) error {
	var signed [][]byte
	for _, msgs := range txs {
		signed = append(signed, must(c.client.Sign(c.alice, rpc.Draft{Msgs: msgs, Gas: 2_000_000, Unordered: true})))
	}
	if err := c.client.Run(ctx, signed...); err != nil {
		return err
	}
	return c.client.Nodes[0].AwaitExecuted(ctx, must(c.client.Height(ctx))+2, time.Minute)
}

func (c *testChain) open(t *testing.T, cfg Config) *Reader {
	t.Helper()
	if cfg.Trust.Height == 0 {
		cfg.Trust = c.trust
	}
	r, err := Open(cfg)
	require.NoError(t, err)
	t.Cleanup(r.Close)
	return r
}

// drain reads to the end or the first error, and checks the positions.
func drain(ctx context.Context, t *testing.T, r *Reader) (messages []Message, err error) {
	t.Helper()
	for next := r.backlog.next; ; next++ {
		m, err := r.Next(ctx)
		if errors.Is(err, io.EOF) {
			return messages, nil
		}
		if err != nil {
			return messages, err
		}
		require.Equal(t, next, m.Position)
		messages = append(messages, m)
	}
}

func (c *testChain) read(ctx context.Context, t *testing.T, cfg Config) []Message {
	t.Helper()
	messages, err := drain(ctx, t, c.open(t, cfg))
	require.NoError(t, err)
	return messages
}

// requireData does not print the largest message when it fails.
func requireData(t *testing.T, want []string, messages []Message) {
	t.Helper()
	require.Equal(t, len(want), len(messages))
	for i, m := range messages {
		require.True(t, want[i] == string(m.Data), "message %d is %.40q, not %.40q", i, m.Data, want[i])
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
