package swap_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"cosmossdk.io/math"

	"github.com/cosmos/cosmos-sdk/runtime"
	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/swap/internal/keeper"
	"github.com/fairorder/fairchain/x/swap/types"
)

var moduleAddress = authtypes.NewModuleAddress(types.ModuleName)

func coins(text string) sdk.Coins {
	parsed, err := sdk.ParseCoinsNormalized(text)
	if err != nil {
		panic(err)
	}
	return parsed
}

func coin(text string) sdk.Coin { return coins(text)[0] }

// market is one validator, whose first three accounts hold two more coins.
type market struct {
	*simnet.Network
	alice string
}

func newMarket(t *testing.T, edit func(map[string]json.RawMessage)) market {
	t.Helper()
	net := simnet.New(t, simnet.Config{Powers: []int64{10}, Genesis: func(state map[string]json.RawMessage) {
		simnet.EditGenesis(state, banktypes.ModuleName, func(g *banktypes.GenesisState) {
			for i := range 3 {
				g.Balances[i].Coins = g.Balances[i].Coins.Add(coins("1000000000gold,1000000000iron")...)
			}
		})
		if edit != nil {
			edit(state)
		}
	}})
	net.Run(2)
	return market{Network: net, alice: net.Accounts[0].Address.String()}
}

// scratch is the latest state, which nothing written to it changes.
func (m market) scratch() sdk.Context {
	return m.Current().Context()
}

// do keeps a message's writes only if it succeeds, as a transaction does.
func (m market) do(ctx sdk.Context, msg sdk.Msg) error {
	ctx, write := ctx.CacheContext()
	_, err := m.Current().App.MsgServiceRouter().Handler(msg)(ctx, msg)
	if err == nil {
		write()
	}
	return err
}

func (m market) keeper() *keeper.Keeper {
	a := m.Current().App
	key := a.CommitMultiStore().(*rootmulti.Store).StoreKeysByName()[types.ModuleName].(*storetypes.KVStoreKey)
	return keeper.New(a.Encoding().Codec, runtime.NewKVStoreService(key), a.AccountKeeper.AddressCodec(), a.BankKeeper)
}

func (m market) run(msgs ...sdk.Msg) {
	m.Await(5, m.Send(m.Accounts[0].Sign(simnet.Tx{Msgs: msgs, Gas: 1_000_000})))
}

func TestTheAccountHoldsTheReservesWhateverIsSent(t *testing.T) {
	require.NoError(t, flag.Set("rapid.seed", "1"))
	m := newMarket(t, nil)
	bank, k, succeeded := m.Current().App.BankKeeper, m.keeper(), map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		ctx := m.scratch()
		amount := func(denom string) sdk.Coin {
			all := []math.Int{{}, math.NewInt(-1), math.ZeroInt(), math.NewIntWithDecimal(1, 77)}
			for _, n := range []int64{1, 1, 2, 7, 100, 100, 5000, 5000, 1e6, 1e6, 1e6} {
				all = append(all, math.NewInt(n))
			}
			return sdk.Coin{Denom: denom, Amount: rapid.SampledFrom(all).Draw(t, "amount")}
		}
		for range 40 {
			who, id := m.Accounts[rapid.IntRange(0, 2).Draw(t, "who")].Address, rapid.Uint64Range(1, 2).Draw(t, "pool")
			sender, shares := who.String(), fmt.Sprint("swap/", id)
			both, order := sdk.Coins{amount("gold"), amount("iron")}, rapid.Permutation([]string{"gold", "iron"}).Draw(t, "order")
			msg := rapid.SampledFrom([]sdk.Msg{
				&types.MsgCreatePool{Sender: sender, Reserves: both},
				&types.MsgDeposit{Sender: sender, MaxIn: both, MinShares: amount(shares)},
				&types.MsgWithdraw{Sender: sender, Shares: amount(shares)},
				&types.MsgWithdraw{Sender: sender, Shares: bank.GetBalance(ctx, who, shares), MinOut: both[:rapid.IntRange(0, 1).Draw(t, "limits")]},
				&types.MsgSwap{Sender: sender, PoolId: id, CoinIn: amount(order[0]), MinOut: amount(order[1])},
				banktypes.NewMsgSend(who, moduleAddress, coins("1gold")),
			}).Draw(t, "msg")
			if m.do(ctx, msg) == nil {
				succeeded[sdk.MsgTypeURL(msg)]++
			}
			g, err := k.ExportGenesis(ctx)
			require.NoError(t, err)
			require.NoError(t, keeper.ValidateGenesis(g))
			var reserves sdk.Coins
			for _, pool := range g.Pools {
				reserves = reserves.Add(pool.Reserves...)
				require.Equal(t, pool.Shares.String(), bank.GetSupply(ctx, pool.Shares.Denom).String())
			}
			require.Equal(t, reserves.String(), bank.GetAllBalances(ctx, moduleAddress).String())
		}
	})
	require.Len(t, succeeded, 4, "each of the module's messages succeeded some time, and no gift did")
}

func TestLimitsAndMistakes(t *testing.T) {
	m := newMarket(t, nil)
	m.run(&types.MsgCreatePool{Sender: m.alice, Reserves: coins("1000000gold,4000000iron")})
	swap := func(id uint64, in, limit string) sdk.Msg {
		return &types.MsgSwap{Sender: m.alice, PoolId: id, CoinIn: coin(in), MinOut: coin(limit)}
	}
	deposit := func(most, limit string) sdk.Msg {
		return &types.MsgDeposit{Sender: m.alice, MaxIn: coins(most), MinShares: coin(limit)}
	}
	withdraw := func(shares, limit string) sdk.Msg {
		return &types.MsgWithdraw{Sender: m.alice, Shares: coin(shares), MinOut: coins(limit)}
	}
	for msg, want := range map[sdk.Msg]error{
		swap(1, "10000gold", "39486iron"):      nil,
		swap(1, "10000gold", "39487iron"):      types.ErrSlippage,
		swap(1, "10000gold", "1gold"):          types.ErrRefused,
		swap(1, "10000ufair", "1iron"):         types.ErrRefused,
		swap(2, "10000gold", "1iron"):          types.ErrNoPool,
		deposit("10gold,999iron", "20swap/1"):  nil,
		deposit("10gold,999iron", "21swap/1"):  types.ErrSlippage,
		deposit("10gold,999ufair", "1swap/1"):  types.ErrRefused,
		deposit("10gold,999iron", "1swap/01"):  types.ErrRefused,
		withdraw("20swap/1", "10gold,40iron"):  nil,
		withdraw("20swap/1", "10gold,41iron"):  types.ErrSlippage,
		withdraw("2000001swap/1", "1gold"):     types.ErrRefused,
		withdraw("20swap/1", "10gold,40ufair"): types.ErrRefused,
	} {
		require.ErrorIs(t, m.do(m.scratch(), msg), want, "%v", msg)
	}

	ctx := m.scratch()
	m.Current().App.BankKeeper.SetSendEnabled(ctx, "iron", false)
	require.ErrorIs(t, m.do(ctx, swap(1, "10000gold", "1iron")), banktypes.ErrSendDisabled)
	require.NoError(t, m.do(ctx, withdraw("20swap/1", "")))
}

func TestPoolsAreBounded(t *testing.T) {
	m := newMarket(t, nil)
	ctx, create := m.scratch(), &types.MsgCreatePool{Sender: m.alice, Reserves: coins("1gold,1iron")}
	for range keeper.MaxPools {
		require.NoError(t, m.do(ctx, create))
	}
	require.ErrorContains(t, m.do(ctx, create), "pools already")
	require.NoError(t, m.do(ctx, &types.MsgWithdraw{Sender: m.alice, Shares: coin("1swap/7")}))
	require.NoError(t, m.do(ctx, create))
}

func TestPoolsOutliveAnExport(t *testing.T) {
	// It starts from a genesis with no section, in which someone holds the first pool's shares.
	m := newMarket(t, func(state map[string]json.RawMessage) {
		delete(state, types.ModuleName)
		simnet.EditGenesis(state, banktypes.ModuleName, func(g *banktypes.GenesisState) {
			g.Balances[1].Coins = g.Balances[1].Coins.Add(coin("5swap/1"))
		})
		enc := app.NewEncoding()
		require.NoError(t, enc.Basics.ValidateGenesis(enc.Codec, enc.TxConfig, state))
	})
	m.Nodes[0].Restart()
	create := &types.MsgCreatePool{Sender: m.alice, Reserves: coins("1000gold,1000iron")}
	m.run(create, create, &types.MsgWithdraw{Sender: m.alice, Shares: coin("1000swap/3")})
	m.Relaunch(app.ExportOptions{}, nil)
	m.Run(2)
	m.run(create, &types.MsgSwap{Sender: m.alice, PoolId: 2, CoinIn: coin("100gold"), MinOut: coin("90iron")})

	ctx, k := m.scratch(), m.keeper()
	g, err := k.ExportGenesis(ctx)
	require.NoError(t, err)
	require.Len(t, g.Pools, 2)
	require.Equal(t, "1100gold,910iron 1000swap/4", fmt.Sprint(g.Pools[0].Reserves, " ", g.Pools[1].Shares))

	g.Pools[1].Reserves = coins("1001gold,1000iron")
	require.ErrorContains(t, k.InitGenesis(ctx, g), "the sum of the pools' gold")
	g.Pools[0].Shares = coin("999swap/2")
	require.ErrorContains(t, k.InitGenesis(ctx, g), "add up to 1000swap/2")
}
