package audit

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"testing"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/internal/testrig/selfnet"
	"github.com/fairorder/fairchain/localnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// The tests share one chain of real processes, which this binary runs too.
func TestMain(m *testing.M) {
	selfnet.Serve(localnet.Command())
	defer func() { shared.stop() }()
	m.Run()
}

// testChain runs under median with shuffle and blind, and then under ranked-pairs
// alone, with new powers. Its last node prunes its state.
type testChain struct {
	launch.Status
	client *rpc.Client
	stop   func()
	// sent counts transactions, carriers included, and last is a height after them all.
	sent, sealed int
	last         int64
}

var (
	shared      = &testChain{stop: func() {}}
	startShared = sync.OnceValue(shared.start)
)

func chain(t *testing.T) *testChain {
	t.Helper()
	if err := startShared(); err != nil {
		t.Fatal(err)
	}
	return shared
}

func (c *testChain) start() error {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	defer cancel()
	status, stop, err := selfnet.Start(ctx, "--config", "testdata/config.yml", "--shuffle", "--blind")
	if err != nil {
		return err
	}
	c.Status, c.stop = status, stop
	if c.client, err = rpc.Dial(ctx, c.Nodes[0].RPC); err != nil {
		return err
	}
	alice, err := rpc.FromMnemonic(c.Accounts[0].Mnemonic, "")
	if err != nil {
		return err
	}
	senders := []*rpc.Account{rpc.Derive("a"), rpc.Derive("b"), rpc.Derive("c"), rpc.Derive("d")}
	for _, step := range []func() error{
		func() error { return c.client.Lookup(ctx, alice) },
		func() error { c.sent++; return c.client.Fund(ctx, alice, coins(1e9), senders...) },
		func() error { return c.pay(ctx, senders) },
		func() error { return c.paySealed(ctx, senders[0]) },
		func() error { return c.changeRuleAndPowers(ctx, alice) },
		func() error { return c.pay(ctx, senders) },
	} {
		if err := step(); err != nil {
			return err
		}
	}
	c.last, err = c.client.Height(ctx)
	return err
}

func coins(amount int64) sdk.Coins { return sdk.NewCoins(sdk.NewInt64Coin(app.Denom, amount)) }

func (c *testChain) payment(from *rpc.Account, unordered bool) ([]byte, error) {
	draft := rpc.Draft{Msgs: []sdk.Msg{banktypes.NewMsgSend(from.Address, from.Address, coins(1))}, Unordered: unordered}
	if !unordered {
		draft.Sequence = from.Sequence
		from.Sequence++
	}
	c.sent++
	return c.client.Sign(from, draft)
}

func (c *testChain) pay(ctx context.Context, senders []*rpc.Account) error {
	var txs [][]byte
	for i := range 3 * len(senders) {
		tx, err := c.payment(senders[i/3], i%3 == 0)
		if err != nil {
			return err
		}
		txs = append(txs, tx)
	}
	return c.client.Run(ctx, txs...)
}

func (c *testChain) paySealed(ctx context.Context, from *rpc.Account) error {
	sealer, sealerErr := c.client.Sealer(ctx)
	inner, innerErr := c.payment(from, false)
	if err := errors.Join(sealerErr, innerErr); err != nil {
		return err
	}
	carrier, err := sealer.Seal(ctx, from, inner)
	if err != nil {
		return err
	}
	c.sent, c.sealed = c.sent+1, c.sealed+1
	return c.client.Run(ctx, carrier)
}

func (c *testChain) changeRuleAndPowers(ctx context.Context, alice *rpc.Account) error {
	params, err := c.client.Params(ctx)
	if err != nil {
		return err
	}
	params.ArrivalRule, params.Shuffle, params.Blind = "ranked-pairs", false, false
	update := &types.MsgUpdateParams{Authority: authtypes.NewModuleAddress("gov").String(), Params: params}
	submit, err := govv1.NewMsgSubmitProposal([]sdk.Msg{update}, coins(1e9), alice.Address.String(), "", "rule", "rule", false)
	if err != nil {
		return err
	}
	tx, err := c.client.Sign(alice, rpc.Draft{Unordered: true, Gas: 900_000, Msgs: []sdk.Msg{
		submit, govv1.NewMsgVote(alice.Address, 1, govv1.OptionYes, ""),
		stakingtypes.NewMsgDelegate(alice.Address.String(), sdk.ValAddress(alice.Address).String(), coins(20e6)[0]),
	}})
	if err != nil {
		return err
	}
	c.sent++
	if err := c.client.Run(ctx, tx); err != nil {
		return err
	}
	return rpc.Until(ctx, time.Minute, func() error {
		if now, err := c.client.Params(ctx); err != nil || now.Shuffle {
			return errors.Join(err, fmt.Errorf("the parameters are still %v", now))
		}
		return nil
	})
}

// config checks the loaded part of the chain through a node or a proxy.
func (c *testChain) config(node string) Config {
	enc := app.NewEncoding()
	return Config{Node: node, Codec: enc.Codec, Decoder: enc.TxConfig.TxDecoder(), To: c.last}
}
