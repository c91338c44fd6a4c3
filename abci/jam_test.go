package abci_test

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	"github.com/stretchr/testify/require"

	sdkmath "cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/query"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	"github.com/cosmos/cosmos-sdk/x/feegrant"

	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	blockGas = 10_000_000
	price    = "0.025ufair"
	jammers  = 8
)

// paid is a transaction at the nodes' price.
func paid(gas uint64, msgs ...sdk.Msg) simnet.Tx {
	return simnet.Tx{Gas: gas, Fee: int64(gas / 40), Msgs: msgs}
}

// arena is a chain with small blocks and a gas price. Its first account is the one that pays.
type arena struct {
	*simnet.Network
	t *testing.T
	// sink takes what the attackers drain.
	sink      *simnet.Account
	attackers []*simnet.Account
}

type chainKind struct {
	params edit
	app    bool
}

var stockChain = chainKind{params: rule("none")}

func newArena(t *testing.T, kind chainKind, prices ...string) *arena {
	net := start(t, simnet.Config{
		Params: kind.params, AppMempool: kind.app, Consensus: maxGas(blockGas), Accounts: 2 + 3*jammers,
		GasPrices: append(prices, price, price, price, price),
	})
	return &arena{Network: net, t: t, sink: net.Accounts[1], attackers: net.Accounts[2:]}
}

// wait counts the blocks until a paying transaction has run.
func (a *arena) wait() int64 {
	from := a.Height()
	a.Await(200, a.Send(a.Accounts[0].Sign(paid(simnet.DefaultGas))))
	return a.Height() - from
}

// setUp has each account run the messages, and keep only so much.
func (a *arena) setUp(accounts []*simnet.Account, keep int64, msgs func(*simnet.Account) []sdk.Msg) {
	var txs [][]byte
	for _, x := range accounts {
		txs = append(txs, a.Send(x.Sign(paid(simnet.DefaultGas, append(msgs(x), x.Pay(a.sink, simnet.Funds-keep-5000))...))))
	}
	a.Await(10, txs...)
	a.Run(1)
}

func nothing(*simnet.Account) []sdk.Msg { return nil }

// drainThen has each account empty itself, with a next transaction of the given gas.
func drainThen(gas uint64, interleaved bool) func(*arena) {
	return func(a *arena) {
		a.setUp(a.attackers[:jammers], 255_000, nothing)
		var later [][]byte
		for _, x := range a.attackers[:jammers] {
			a.Send(x.Sign(paid(simnet.DefaultGas, x.Pay(a.sink, 250_000))))
			if big := x.Sign(paid(gas)); interleaved {
				a.Send(big)
			} else {
				later = append(later, big)
			}
		}
		for _, tx := range later {
			a.Send(tx)
		}
	}
}

// drainOthers has one account empty so many others, each with a block's gas to follow.
func drainOthers(each int) func(*arena) {
	return func(a *arena) {
		victims := a.attackers[jammers:][:each*jammers]
		drainer := func(x *simnet.Account) *simnet.Account { return a.attackers[slices.Index(victims, x)/each] }
		a.setUp(victims, 250_000, func(x *simnet.Account) []sdk.Msg {
			grant, err := authz.NewMsgGrant(x.Address, drainer(x).Address, authz.NewGenericAuthorization(sdk.MsgTypeURL(&banktypes.MsgSend{})), nil)
			require.NoError(a.t, err)
			return []sdk.Msg{grant}
		})
		for group := range slices.Chunk(victims, each) {
			var sends []sdk.Msg
			for _, x := range group {
				sends = append(sends, x.Pay(a.sink, 250_000))
			}
			a.Send(drainer(group[0]).Sign(paid(simnet.DefaultGas, new(authz.NewMsgExec(drainer(group[0]).Address, sends)))))
			for _, x := range group {
				a.Send(x.Sign(paid(blockGas)))
			}
		}
	}
}

// revokeGrants has a granter take back the allowances that pay for a block's gas each.
func revokeGrants(a *arena) {
	granter, grantees := a.attackers[0], a.attackers[1:][:jammers]
	var grants, revokes []sdk.Msg
	for _, x := range grantees {
		grant, err := feegrant.NewMsgGrantAllowance(&feegrant.BasicAllowance{}, granter.Address, x.Address)
		require.NoError(a.t, err)
		grants, revokes = append(grants, grant), append(revokes, new(feegrant.NewMsgRevokeAllowance(granter.Address, x.Address)))
	}
	a.Await(10, a.Send(granter.Sign(paid(1_000_000, grants...))))
	a.Send(granter.Sign(paid(1_000_000, revokes...)))
	for _, x := range grantees {
		tx := paid(blockGas)
		tx.Granter = granter
		a.Send(x.Sign(tx))
	}
}

// oneBalance has an account that can pay for one block send one in each block, behind a gap that it then closes.
func oneBalance(a *arena) {
	x := a.attackers[0]
	a.setUp(a.attackers[:1], 255_000, nothing)
	first := x.Sign(paid(simnet.DefaultGas))
	for range jammers {
		for _, n := range a.Nodes {
			_ = n.Submit(x.Sign(simnet.Tx{Gas: blockGas, Fee: 250_000, Sequence: new(x.Sequence)}))
		}
		x.Sequence++
		a.Run(1)
	}
	a.Send(first)
}

func underpriced(a *arena) {
	for _, x := range a.attackers[:jammers] {
		tx := a.Send(x.Sign(simnet.Tx{Gas: blockGas}), a.Nodes[0])
		for _, n := range a.Nodes[1:] {
			require.Error(a.t, n.Receive(tx))
		}
	}
}

// added is the most that an attack adds to the wait of transactions sent one after another.
func added(t *testing.T, kind chainKind, attack func(*arena), payments int, prices ...string) (most int64) {
	a := newArena(t, kind, prices...)
	quiet := a.wait()
	attack(a)
	for range payments {
		most = max(most, a.wait()-quiet)
	}
	return most
}

func eachKind(t *testing.T, test func(*testing.T, chainKind)) {
	for name, kind := range map[string]chainKind{
		"off app": {rule("none"), true}, "median app": {rule("median"), true}, "ranked-pairs flood": {rule("ranked-pairs"), false},
		"shuffle flood": {all(rule("none"), shuffled), false}, "themis shuffle app": {all(rule("themis"), shuffled), true},
	} {
		t.Run(name, func(t *testing.T) { t.Parallel(); test(t, kind) })
	}
}

func TestCase39_EmptiedAccountsGetNoMoreRoomThanOnAStockChain(t *testing.T) {
	for name, c := range map[string]struct {
		attack func(*arena)
		// times is how many times a stock chain's wait the same input may cost, without
		// and with the queue. Above 1, see "Room" in docs/protocol.md.
		times [2]int64
	}{
		"grouped":             {drainThen(blockGas, false), [2]int64{1, 1}},
		"interleaved":         {drainThen(blockGas, true), [2]int64{1, 1}},
		"sharing a block":     {drainThen(blockGas-simnet.DefaultGas, true), [2]int64{1, 1}},
		"across blocks":       {drainThen(5_100_000, true), [2]int64{2, 2}},
		"one balance":         {oneBalance, [2]int64{1, 1}},
		"authz":               {drainOthers(1), [2]int64{2, 2}},
		"authz, two for each": {drainOthers(2), [2]int64{2, 3}},
		"revoked grants":      {revokeGrants, [2]int64{2, 2}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			stock := added(t, stockChain, c.attack, 1)
			eachKind(t, func(t *testing.T, kind chainKind) {
				ours := added(t, kind, c.attack, 1)
				t.Logf("adds %d blocks, and %d on a stock chain", ours, stock)
				params, times := types.DefaultParams(), c.times[0]
				if kind.params(&params); params.Keyed() {
					times = c.times[1]
				}
				require.LessOrEqual(t, ours, times*stock+2)
			})
		})
	}
}

func TestCase39_WhatCannotPayLeavesWithAReason(t *testing.T) {
	t.Parallel()
	a := newArena(t, chainKind{rule("median"), true})
	x := a.attackers[0]
	a.setUp(a.attackers[:1], 255_000, nothing)
	drain, big := a.Send(x.Sign(paid(simnet.DefaultGas, x.Pay(a.sink, 250_000)))), a.Send(x.Sign(paid(blockGas)))
	ranOnce(t, a.Network, 2, drain)
	require.Empty(t, a.Places(big))
	require.Equal(t, arrivals.Dropped, a.Nodes[0].Status(big).State)
	require.Equal(t, "spendable balance 0ufair is smaller than 250000ufair: insufficient funds: insufficient funds", a.Nodes[0].Status(big).Reason)
}

func TestCase40_OffersForceOneBlockATurn(t *testing.T) {
	t.Parallel()
	stock := added(t, stockChain, underpriced, 8, "0ufair")
	eachKind(t, func(t *testing.T, kind chainKind) {
		ours := added(t, kind, underpriced, 8, "0ufair")
		t.Logf("adds %d blocks, and %d on a stock chain", ours, stock)
		require.LessOrEqual(t, ours, stock+2)
	})
}

// A proposer that offers what it likes is held to the same bound.
func TestCase40_FaultyProposerOffersBeyondPricesAndWindows(t *testing.T) {
	for name, fee := range map[string]int64{"no fee": 0, "one signer": 250_000} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			a := newArena(t, chainKind{rule("median"), true})
			var offers [][]byte
			for _, x := range a.attackers[:jammers] {
				if fee > 0 {
					x = a.attackers[0]
				}
				offers = append(offers, x.Sign(simnet.Tx{Gas: blockGas, Fee: fee}))
			}
			a.Block(simnet.Options{Edit: envelope(func(e *types.MsgEnvelope) { e.Offered = offers })})
			stamped, _, _ := a.Nodes[0].Log().Size()
			require.Equal(t, 1+int(min(fee, 1)), stamped)
			require.LessOrEqual(t, a.wait(), int64(4))
		})
	}
}

func TestBurstRunsWholeAtHalfTheRateOrMoreAndLetsOthersPass(t *testing.T) {
	eachKind(t, func(t *testing.T, kind chainKind) {
		const blocks = 10
		a := newArena(t, kind)
		quiet, from := a.wait(), a.Height()
		var txs [][]byte
		for range 4 * blocks {
			txs = append(txs, a.Send(a.attackers[0].Sign(paid(blockGas/4))))
		}
		if other := a.wait(); !a.Params().Off() {
			require.LessOrEqual(t, other, quiet+1)
		}
		a.Await(2*blocks, txs...)
		// With every transaction stamped at once, it would take a block for each block's worth.
		t.Logf("took %d blocks, against %d", a.Height()-from, quiet+blocks-1)
		require.LessOrEqual(t, a.Height()-from, 2*(quiet+blocks-1))
		ranInOrder(t, a.Network, 0, txs...)
	})
}

func TestCase41_GapsCannotFillTheFloodPool(t *testing.T) {
	t.Parallel()
	net := start(t, simnet.Config{PoolTxs: 100})
	for i := range 200 {
		for _, n := range net.Nodes {
			_ = n.Submit(net.Accounts[1+i%4].Sign(at(uint64(1 + i))))
		}
	}
	require.Len(t, net.Nodes[0].Pool(), 25)
	ranOnce(t, net, 2, burst(net, net.Accounts[:1], 70)...)
}

func TestCase42_TimeoutThatCannotBeMetIsRefused(t *testing.T) {
	for name, c := range map[string]struct {
		params edit
		least  int64
	}{"off": {rule("none"), 1}, "median": {rule("median"), 2}, "shuffle": {all(rule("none"), shuffled), 3}, "both": {shuffled, 4}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			net := start(t, simnet.Config{Params: c.params, AppMempool: true})
			least := uint64(net.Height() + c.least)
			err := net.Nodes[0].Submit(net.Accounts[0].Sign(simnet.Tx{TimeoutHeight: least - 1}))
			require.ErrorContains(t, err, fmt.Sprintf("sdk code 30: block height: %d,", least))
			ranOnce(t, net, int(c.least), net.Send(net.Accounts[1].Sign(simnet.Tx{TimeoutHeight: least})))
		})
	}
}

func TestCase42_WhatArrivesJustTooLateTakesNoRoom(t *testing.T) {
	t.Parallel()
	net := with(t, rule("median"))
	p := net.Propose(simnet.Options{})
	var votes []*simnet.Vote
	for _, n := range net.Nodes {
		votes = append(votes, n.Extend(p))
	}
	byHeight := net.Send(net.Accounts[0].Sign(simnet.Tx{TimeoutHeight: uint64(p.Height + 1), Padding: 50_000}))
	byTime := net.Send(net.Accounts[1].Sign(simnet.Tx{Timeout: net.Now().Add(500 * time.Millisecond), Padding: 50_000}))
	net.Decide(p, votes)
	for range 4 {
		require.Less(t, simnet.Size(net.Block(simnet.Options{}).Txs...), int64(5000))
	}
	for _, tx := range [][]byte{byHeight, byTime} {
		require.Contains(t, net.Nodes[0].Status(tx).Reason, "timed out")
	}
}

func TestCase45_PeerIsABlockAhead(t *testing.T) {
	t.Parallel()
	a := newArena(t, chainKind{rule("median"), true})
	x := a.attackers[0]
	a.setUp(a.attackers[:1], 0, nothing)
	tx := x.Sign(paid(simnet.DefaultGas))
	for _, n := range a.Nodes {
		require.Error(t, n.Receive(tx))
	}
	a.Run(3)
	a.Send(a.sink.Sign(paid(simnet.DefaultGas, a.sink.Pay(x, 10_000))))
	ranOnce(t, a.Network, 4, tx)
}

func TestCase54_CheckedUnderFloodNeverRunsAndBlocksNothing(t *testing.T) {
	t.Parallel()
	net := with(t, rule("median"))
	check := func(tx []byte) []byte {
		res, err := net.Nodes[0].App.CheckTx(&cmtabci.RequestCheckTx{Tx: tx})
		require.NoError(t, err)
		require.True(t, res.IsOK(), res.Log)
		return tx
	}
	alone, replaced := check(net.Accounts[0].Next()), check(rival(net.Accounts[1], 0, net.Nodes[0]))
	net.Run(1)
	ranOnce(t, net, 2, net.Send(net.Accounts[1].Next()))
	net.Run(8)
	require.Empty(t, append(net.Places(alone), net.Places(replaced)...))
	require.True(t, net.Nodes[0].Log().Empty())
}

func TestCongestionRaisesThePriceAndDropsNothing(t *testing.T) {
	t.Parallel()
	const limit = 4
	a := newArena(t, chainKind{rule("median"), true})
	motion, _ := a.Motion(simnet.NewPolicy(types.Policy{CongestionBlocks: limit}))
	a.Await(2, a.Send(motion))
	a.Run(2)
	first := a.Nodes[0]
	asked := func() sdkmath.LegacyDec {
		res, err := first.Parts().Mempool.GasPrice(t.Context(), nil)
		require.NoError(t, err)
		return res.Prices[0].Amount
	}
	at := func(x *simnet.Account, price sdkmath.LegacyDec) []byte {
		return x.Sign(simnet.Tx{Unordered: true, Gas: blockGas, Fee: price.MulInt64(blockGas).Ceil().TruncateInt64()})
	}
	least := asked()
	var accepted [][]byte
	for _, x := range a.attackers[:limit+1] {
		accepted = append(accepted, a.Send(at(x, least)))
	}
	require.Equal(t, least.MulInt64(2), asked())
	require.ErrorContains(t, first.Submit(at(a.sink, least)), "sdk code 13: the chain is congested, and the gas price is 0.05")
	require.Error(t, first.Receive(at(a.sink, asked().MulInt64(86).QuoInt64(100))))

	// An attacker that speaks as a peer pays a little less, and that doubles just as fast.
	for _, x := range a.attackers[limit+1:][:10] {
		a.Advance(time.Millisecond)
		tx := at(x, asked().MulInt64(7).QuoInt64(8))
		require.Error(t, a.Nodes[1].Submit(at(x, asked().MulInt64(7).QuoInt64(8))))
		for _, n := range a.Nodes {
			require.NoError(t, n.Receive(tx))
		}
		accepted = append(accepted, tx)
	}
	require.Equal(t, least.MulInt64(2<<10), asked())
	ranInOrder(t, a.Network, 20, accepted...)
	require.Equal(t, least, asked())
}

func TestCongestionHasAPriceOnANodeThatAsksNone(t *testing.T) {
	t.Parallel()
	net := start(t, simnet.Config{Consensus: maxGas(blockGas), AppMempool: true})
	net.Govern(simnet.NewPolicy(types.Policy{CongestionBlocks: 1}))
	for _, x := range net.Accounts[:2] {
		net.Send(x.Sign(simnet.Tx{Gas: blockGas}))
	}
	require.ErrorContains(t, net.Nodes[0].Submit(net.Accounts[2].Next()), "the gas price is 0.002")
}

func TestPendingListsInPagesWithTheNextSequence(t *testing.T) {
	t.Parallel()
	net := start(t, simnet.Config{Params: shuffled, AppMempool: true})
	x := net.Accounts[0]
	burst(net, net.Accounts[:2], 4)
	net.Run(2)
	burst(net, net.Accounts[:2], 4)
	net.Send(x.Sign(at(9)))
	req, states := &types.PendingRequest{Signer: x.Address.String(), Pagination: &query.PageRequest{Limit: 3}}, ""
	for more := true; more; more = len(req.Pagination.Key) > 0 {
		res, err := net.Nodes[0].Parts().Mempool.Pending(t.Context(), req)
		require.NoError(t, err)
		require.Equal(t, []uint64{4, 5}, []uint64{res.NextSequence, res.Pagination.Total})
		for _, tx := range res.Txs {
			states += fmt.Sprintf("%d %s, ", tx.Sequence, tx.State)
		}
		req.Pagination.Key = res.Pagination.NextKey
	}
	require.Equal(t, "0 queued, 1 queued, 2 pending, 3 pending, 9 waiting, ", states)
	require.ErrorContains(t, net.Nodes[0].Submit(rival(x, 1, net.Nodes[0])), "account sequence mismatch, expected 4, got 1")
}

// Checks run side by side, and must still count each fee once against one balance.
func TestCase52_ConcurrentChecksShareOneBalance(t *testing.T) {
	t.Parallel()
	a := newArena(t, chainKind{rule("median"), true})
	x := a.attackers[0]
	a.setUp(a.attackers[:1], 150*5000, nothing)
	var accepted atomic.Int32
	var checks sync.WaitGroup
	var txs [][]byte
	for range 300 {
		tx := paid(simnet.DefaultGas)
		tx.Unordered = true
		txs = append(txs, x.Sign(tx))
	}
	for _, tx := range txs {
		checks.Go(func() {
			if res, err := a.Nodes[0].App.InsertTx(&cmtabci.RequestInsertTx{Tx: tx}); err == nil && res.Code == 0 {
				accepted.Add(1)
			}
		})
	}
	checks.Wait()
	require.EqualValues(t, 150, accepted.Load())
}

func TestCase45_FullLogKeepsWhatAPeerSent(t *testing.T) {
	t.Parallel()
	net := start(t, simnet.Config{Powers: []int64{1}, AppMempool: true})
	x, node := net.Accounts[0], net.Nodes[0]
	first := x.Next()
	for range arrivals.DefaultBounds().SignerSideTxs {
		require.NoError(t, node.Receive(x.Next()))
	}
	last := x.Next()
	require.Error(t, node.Receive(last))
	net.Run(25)
	net.Send(first)
	ranOnce(t, net, 8, last)
}
