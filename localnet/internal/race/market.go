package race

import (
	"context"
	"fmt"
	"slices"
	"sort"
	"strings"
	"time"

	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	"golang.org/x/sync/errgroup"

	"cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/contest"
	swaptypes "github.com/fairorder/fairchain/x/swap/types"
)

// Every pool starts with a reserve of each coin, so the two are worth the same.
// Every victim sells a trade's worth, and accepts slippagePercent less than its quote.
const (
	reserve         = 1_000_000_000
	trade           = reserve / 100
	slippagePercent = 1
)

// market is the game whose prizes are the two sides of a pool.
type market struct {
	*run
	payer  *rpc.Account
	denoms [sides]string
	// funds is what each player starts with.
	funds  sdk.Coins
	shares sdk.Coins
}

func (m *market) both(amount int64) sdk.Coins {
	return sdk.NewCoins(sdk.NewInt64Coin(m.denoms[0], amount), sdk.NewInt64Coin(m.denoms[1], amount))
}

func (m *market) setOut(ctx context.Context) error {
	// An attack that costs no gas would look better than it is.
	if m.client.GasPrice.Denom == "" {
		m.client.GasPrice = sdk.NewDecCoinFromDec(m.home.Denom, math.LegacyNewDecWithPrec(25, 3))
	}
	m.addTable(hand{}).control = true
	if err := m.findPayer(ctx); err != nil {
		return err
	}
	// Each holds both coins, so that its balance does not show which one it will sell.
	m.funds = m.both(trade).Add(m.fees()...).Add(m.client.Fee(rpc.DefaultGas)...)
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return m.client.Fund(ctx, m.payer, m.funds, m.players()...) })
	group.Go(func() error { return m.createPools(ctx) })
	return group.Wait()
}

// findPayer takes the first account with enough of the chain's coin and of another.
func (m *market) findPayer(ctx context.Context) error {
	need := math.NewInt(int64(len(m.tables)*reserve + 2*len(m.players())*trade))
	for _, account := range m.home.Accounts {
		if account.Mnemonic == "" || m.From != "" && m.From != account.Name {
			continue
		}
		held, err := m.balances(ctx, account.Address)
		if err != nil {
			return err
		}
		other := slices.IndexFunc(held, func(c sdk.Coin) bool {
			return c.Denom != m.home.Denom && c.Amount.GTE(need) && !strings.HasPrefix(c.Denom, swaptypes.ModuleName+"/")
		})
		if other >= 0 && held.AmountOf(m.home.Denom).GTE(need) {
			m.denoms = [sides]string{m.home.Denom, held[other].Denom}
			m.payer, err = m.home.Payer(ctx, m.client, account.Name)
			return err
		}
	}
	return fmt.Errorf("--market needs an account with %s of both %s and another coin: check --from, lower --races, or start a chain from the built-in config", need, m.home.Denom)
}

func (m *market) createPools(ctx context.Context) error {
	var create sdk.Msg = &swaptypes.MsgCreatePool{Sender: m.payer.Address.String(), Reserves: m.both(reserve)}
	tx, err := m.signUnordered(m.payer, slices.Repeat([]sdk.Msg{create}, len(m.tables))...)
	if err == nil {
		err = m.client.Run(ctx, tx)
	}
	var ran coretypes.ResultTx
	var data sdk.TxMsgData
	if hash := rpc.HashOf(tx); err == nil {
		err = rpc.Until(ctx, 30*time.Second, func() error { return m.client.Nodes[0].Call(ctx, "tx", rpc.Params{"hash": hash[:]}, &ran) })
	}
	if err == nil {
		err = data.Unmarshal(ran.TxResult.Data)
	}
	if err != nil {
		return fmt.Errorf("create the pools: %w", err)
	}
	for i, t := range m.tables {
		var created swaptypes.MsgCreatePoolResponse
		if i >= len(data.MsgResponses) || created.Unmarshal(data.MsgResponses[i].Value) != nil {
			return fmt.Errorf("the result of %s does not name its pools", rpc.HashOf(tx))
		}
		t.pool, m.shares = created.PoolId, m.shares.Add(created.Shares)
		t.prizes = []string{contest.Side(t.pool, m.denoms[0]), contest.Side(t.pool, m.denoms[1])}
	}
	return nil
}

func (m *market) swap(t *table, by *rpc.Account, in, least sdk.Coin) *swaptypes.MsgSwap {
	return &swaptypes.MsgSwap{Sender: by.Address.String(), PoolId: t.pool, CoinIn: in, MinOut: least}
}

// usual is the victims' trade on one side, and the pool that it is priced in.
func (m *market) usual(side int) (fresh swaptypes.Pool, in, least sdk.Coin, err error) {
	fresh, in = swaptypes.Pool{Reserves: m.both(reserve)}, sdk.NewInt64Coin(m.denoms[side], trade)
	if _, least, err = fresh.Swap(in); err == nil {
		least.Amount = least.Amount.MulRaw(100 - slippagePercent).QuoRaw(100)
	}
	return fresh, in, least, err
}

func (m *market) victimClaim(t *table) (sdk.Msg, error) {
	_, in, least, err := m.usual(t.choice)
	return m.swap(t, t.victim, in, least), err
}

// attackerClaim is the largest swap that leaves the victim within its limit. Its
// own limit makes it fail, and pay the pool nothing, if the victim was first.
func (m *market) attackerClaim(t *table, side int) (claim, unwind sdk.Msg, err error) {
	fresh, in, least, err := m.usual(side)
	if err != nil {
		return nil, nil, err
	}
	front := sdk.NewInt64Coin(in.Denom, int64(sort.Search(trade, func(amount int) bool {
		pushed, _, _ := fresh.Swap(sdk.NewInt64Coin(in.Denom, int64(amount+1))) // too little to trade leaves it as it is
		_, got, err := pushed.Swap(in)
		return err != nil || got.IsLT(least)
	})))
	_, bought, err := fresh.Swap(front)
	seat := t.seats[m.seatFor(side)]
	return m.swap(t, seat, front, bought), m.swap(t, seat, bought, front), err
}
