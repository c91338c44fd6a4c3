package abci_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cosmos/cosmos-sdk/baseapp"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// In these tests MsgMultiSend has the class, and a payment has none.
var multiURL = sdk.MsgTypeURL(&banktypes.MsgMultiSend{})

func multi(a *simnet.Account) sdk.Msg {
	input, output := banktypes.NewInput(a.Address, simnet.Coins(1)), banktypes.NewOutput(a.Address, simnet.Coins(1))
	return banktypes.NewMsgMultiSend(input, []banktypes.Output{output})
}

func classed(a *simnet.Account) []byte { return a.Sign(message(multi(a))) }

func throughAuthz(a *simnet.Account, msg sdk.Msg) sdk.Msg {
	exec := authz.NewMsgExec(a.Address, []sdk.Msg{msg})
	return &exec
}

func withClass(t *testing.T, class types.MessageClass, edits ...edit) *simnet.Network {
	t.Helper()
	t.Parallel()
	net := start(t, simnet.Config{Params: all(edits...), AppMempool: true, Deposits: []int64{100 * simnet.LightFee}})
	class.TypeUrl = multiURL
	net.Govern(simnet.NewPolicy(types.Policy{Classes: []types.MessageClass{class}}))
	net.Run(3)
	return net
}

func TestDelayLetsLaterTransactionsGoFirst(t *testing.T) {
	for _, name := range []string{"median", "themis", "ranked-pairs", "none"} {
		t.Run(name, func(t *testing.T) {
			net := withClass(t, types.MessageClass{DelayMs: 500}, rule(name), blind)
			a := net.Accounts
			taker := net.Send(classed(a[1]))
			nested := net.Send(a[2].Sign(simnet.Tx{Msgs: []sdk.Msg{a[2].Pay(a[1], 1), throughAuthz(a[2], throughAuthz(a[2], multi(a[2])))}}))
			sealed := a[3].Next()
			net.Send(net.Deposit(0).Seal(sealed, nil))
			again := net.Send(classed(a[1]))
			net.Advance(490 * time.Millisecond)
			inTime := net.Send(a[4].Next())
			net.Advance(20 * time.Millisecond)
			tooLate := net.Send(a[5].Next())
			ranInOrder(t, net, 6, inTime, taker, nested, sealed, again, tooLate)
		})
	}
}

func TestDelayCannotBeServedInAdvance(t *testing.T) {
	net := withClass(t, types.MessageClass{DelayMs: 500})
	taker, maker := net.Accounts[1], net.Accounts[2]
	trigger, planted := taker.Next(), classed(taker)
	net.Send(planted)
	net.Run(3)
	net.Send(trigger)
	net.Advance(400 * time.Millisecond)
	ranInOrder(t, net, 4, trigger, net.Send(maker.Next()), planted)
}

func TestOfferedTransactionServesItsDelayToo(t *testing.T) {
	net := withClass(t, types.MessageClass{DelayMs: 500})
	taker := classed(net.Accounts[1])
	net.Block(simnet.Options{Edit: envelope(func(e *types.MsgEnvelope) { e.Offered = [][]byte{taker} })})
	net.Advance(400 * time.Millisecond)
	ranInOrder(t, net, 4, net.Send(net.Accounts[2].Next()), taker)
}

func TestSelectorNarrowsAClass(t *testing.T) {
	t.Parallel()
	net := with(t)
	taker, other, dex := net.Accounts[1], net.Accounts[2], net.Accounts[3]
	policy := types.Policy{Classes: []types.MessageClass{{TypeUrl: sdk.MsgTypeURL(&banktypes.MsgSend{}), Selector: dex.Address.String(), DelayMs: 500}}}
	motion, _ := net.Motion(simnet.NewPolicy(policy))
	require.ErrorContains(t, net.Nodes[0].Submit(motion), "abci.Config.Selector")
	for _, n := range net.Nodes {
		n.Parts().Chain.Store.Selects = true
		n.Parts().Chain.Reader.Selector = func(msg sdk.Msg) string {
			if send, ok := msg.(*banktypes.MsgSend); ok {
				return send.ToAddress
			}
			return ""
		}
	}
	net.Govern(simnet.NewPolicy(policy))
	slow := net.Send(taker.Sign(message(taker.Pay(dex, 1))))
	ranInOrder(t, net, 4, net.Send(other.Next()), slow)

	// The breaker knows a hidden message's selector only through ContractRouter.
	n, body := net.Current(), other.Sign(message(multi(other)))
	tx, err := n.App.TxDecode(body)
	require.NoError(t, err)
	ctx, err := n.App.AnteHandler()(n.Context().WithTxBytes(body), tx, true)
	require.NoError(t, err)
	route := func(router baseapp.MessageRouter, msg sdk.Msg) error {
		_, err := router.Handler(msg)(ctx, msg)
		return err
	}
	contracts := n.App.FairOrderKeeper.ContractRouter(n.App.MsgServiceRouter())
	require.ErrorIs(t, route(contracts, other.Pay(dex, 1)), types.ErrStricterClass)
	require.NoError(t, route(contracts, other.Pay(taker, 1)))
	require.ErrorIs(t, route(n.App.MsgServiceRouter(), other.Pay(taker, 1)), types.ErrStricterClass)
	require.Nil(t, contracts.Handler(&types.MsgEnvelope{}))
}

func TestSealedOnlyRunsOnlyFromACarrier(t *testing.T) {
	net := withClass(t, types.MessageClass{SealedOnly: true}, rule("none"), blind)
	a := net.Accounts[1]
	tx := a.Sign(message(throughAuthz(a, multi(a))))
	require.ErrorContains(t, net.Nodes[0].Submit(tx), "can still seal it and have it run, until its sequence is used")
	rejects(t, net, net.Propose(simnet.Options{}), map[string]func(*simnet.Proposal){
		"queued plain": envelope(func(e *types.MsgEnvelope) { e.Queued = [][]byte{tx} }),
	})
	_, _, err := net.Current().App.Simulate(tx)
	require.NoError(t, err, "a wallet can still estimate its gas")
	net.Send(net.Deposit(0).Seal(tx, nil))
	ranOnce(t, net, 4, tx)

	net.Govern(net.NewParams(func(p *types.Params) { p.Blind = false }))
	net.Run(3)
	plain := classed(a)
	b := net.Block(simnet.Options{Edit: func(p *simnet.Proposal) { p.Txs = [][]byte{plain} }})
	require.Equal(t, types.ErrSealedOnly.ABCICode(), b.Result.TxResults[0].Code, "with everything off, execution refuses it")
}

func TestCircuitBreakerFailsHiddenMessagesThatAreStricter(t *testing.T) {
	for name, class := range map[string]types.MessageClass{"delay": {DelayMs: 1}, "sealed": {SealedOnly: true}} {
		t.Run(name, func(t *testing.T) {
			net := withClass(t, class)
			n, a := net.Current(), net.Accounts[1]
			// run routes messages as a contract would, in a transaction that shows others.
			run := func(visible sdk.Msg, routed ...sdk.Msg) error {
				sequence := uint64(0)
				body := a.Sign(simnet.Tx{Msgs: []sdk.Msg{visible}, Sequence: &sequence})
				tx, err := n.App.TxDecode(body)
				require.NoError(t, err)
				ctx, err := n.App.AnteHandler()(n.Context().WithTxBytes(body), tx, true)
				require.NoError(t, err)
				for _, msg := range routed {
					if _, err := n.App.MsgServiceRouter().Handler(msg)(ctx, msg); err != nil {
						return err
					}
				}
				return nil
			}
			pay := a.Pay(a, 1)
			require.ErrorIs(t, run(pay, pay, multi(a)), types.ErrStricterClass)
			require.NoError(t, run(pay, pay, pay))
			require.NoError(t, run(multi(a), multi(a), multi(a), pay))
			require.ErrorIs(t, run(govv1.NewMsgVote(a.Address, 1, govv1.OptionYes, ""), pay), types.ErrStricterClass, "a vote can skip evidence")
		})
	}
}

func TestProposalsHoldAndRunMessagesOfAnyClass(t *testing.T) {
	t.Parallel()
	net := with(t)
	disable := banktypes.NewMsgSetSendEnabled(simnet.Authority(), []*banktypes.SendEnabled{{Denom: "other"}}, nil)
	net.Govern(simnet.NewPolicy(types.Policy{Classes: []types.MessageClass{{TypeUrl: sdk.MsgTypeURL(disable), SealedOnly: true, DelayMs: 10_000}}}))
	before := net.Height()
	net.Govern(disable)
	require.Less(t, net.Height()-before, int64(6))
	require.False(t, net.Current().App.BankKeeper.IsSendEnabledDenom(net.Current().Context(), "other"))
}

func TestPolicyThatCouldLockGovernanceOutIsRefused(t *testing.T) {
	t.Parallel()
	net, vote := with(t), sdk.MsgTypeURL(&govv1.MsgVote{})
	for class, want := range map[types.MessageClass]string{
		{TypeUrl: vote, SealedOnly: true}:                             "lock governance out",
		{TypeUrl: vote, DelayMs: 1}:                                   "lock governance out",
		{TypeUrl: vote, SkipEvidence: "never"}:                        "lock governance out",
		{TypeUrl: multiURL + "s", DelayMs: 1}:                         "no such message",
		{TypeUrl: multiURL, DelayMs: 10_001}:                          "from 0 to 10000",
		{TypeUrl: multiURL, SkipEvidence: "yes"}:                      "never, stalled or always",
		{TypeUrl: multiURL, SkipEvidence: "always", DelayMs: 1}:       "skip the delay too",
		{TypeUrl: multiURL, SkipEvidence: "always", SealedOnly: true}: "never skips evidence",
		{TypeUrl: sdk.MsgTypeURL(&types.MsgSeal{}), SealedOnly: true}: "takes no class",
	} {
		motion, _ := net.Motion(simnet.NewPolicy(types.Policy{Classes: []types.MessageClass{class}}))
		require.ErrorContains(t, net.Nodes[0].Submit(motion), want)
	}
}
