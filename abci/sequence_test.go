package abci_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
)

func TestCase16_SecondSequenceDoesNotFitOrIsRankedLast(t *testing.T) {
	t.Run("does not fit", func(t *testing.T) {
		net := start(t, simnet.Config{Consensus: maxGas(1_000_000)})
		a := net.Accounts[0]
		ranInOrder(t, net, 5, net.Send(a.Next()), net.Send(a.Sign(simnet.Tx{Gas: 900_000})), net.Send(a.Next()))
	})
	t.Run("ranked last", func(t *testing.T) {
		net := with(t)
		a := net.Accounts[0]
		first, second, third, other := a.Next(), a.Next(), a.Next(), net.Accounts[1].Next()
		// One honest node sees all early, and a liar sides with it on all but the second.
		for _, tx := range [][]byte{first, second, third} {
			net.Send(tx, net.Nodes[0])
		}
		for _, tx := range [][]byte{other, first, second, third} {
			net.Send(tx, net.Nodes[1:]...)
		}
		b := net.Block(simnet.Options{})
		net.Block(simnet.Options{Proposer: net.Nodes[1], Commit: func(votes []*simnet.Vote) {
			liar := slices.Index(net.Validators(), net.Nodes[3])
			votes[liar] = lie(t, net, b.Proposal, votes[liar], first, third)
		}})
		ranInOrder(t, net, 0, first, other, second, third)
	})
}

func TestCase26_LaterSequenceReservesNoPlace(t *testing.T) {
	eachRule(t, func(t *testing.T, rule edit) {
		net := with(t, rule)
		attacker := net.Accounts[0]
		fill, reserve := attacker.Next(), net.Send(attacker.Next())
		victim := net.Send(net.Accounts[1].Next())
		ranInOrder(t, net, 2, victim, net.Send(fill), reserve)

		// Nor does it help to get n+1 stamped early, behind rivals for n that go nowhere.
		for _, n := range net.Nodes[:3] {
			net.Send(rival(attacker, 2, n), n)
		}
		reserve, victim = net.Send(attacker.Sign(at(3))), net.Send(net.Accounts[1].Next())
		net.Send(rival(attacker, 2, net.Nodes[0]), net.Nodes[3])
		ranInOrder(t, net, 8, victim, reserve)
	})
}

func TestCase29_BurstsRunInSequenceThoughPeersReorderThem(t *testing.T) {
	for name, appMempool := range map[string]bool{"flood": false, "app": true} {
		t.Run(name, func(t *testing.T) {
			net := start(t, simnet.Config{AppMempool: appMempool})
			var txs [][]byte
			for range 40 {
				for _, a := range net.Accounts {
					pair := [][]byte{net.Send(a.Next(), net.Nodes[0]), net.Send(a.Next(), net.Nodes[0])}
					for _, n := range net.Nodes[1:] {
						require.NoError(t, n.Receive(pair[1]))
						require.NoError(t, n.Receive(pair[0]))
					}
					txs = append(txs, pair...)
				}
			}
			ranOnce(t, net, 3, txs...)
		})
	}
}

func TestSeveralSignersKeepEachSequence(t *testing.T) {
	net := with(t, shuffled)
	a, b := net.Accounts[0], net.Accounts[1]
	var txs [][]byte
	for range 5 {
		txs = append(txs, net.Send(a.Next()), net.Send(b.Sign(simnet.Tx{Cosigners: []*simnet.Account{a}})), net.Send(b.Next()))
	}
	ranOnce(t, net, 4, txs...)
}

func TestEmptiedAccountGetsOneBlockOfFreeFailures(t *testing.T) {
	net := start(t, simnet.Config{Consensus: maxGas(1_000_000)})
	a := net.Accounts[0]
	net.Send(a.Sign(simnet.Tx{Fee: 1000, Msgs: []sdk.Msg{a.Pay(net.Accounts[1], simnet.Funds-1000)}}))
	var spam [][]byte
	for range 15 {
		spam = append(spam, net.Send(a.Sign(simnet.Tx{Unordered: true, Fee: 1000})), net.Send(a.Sign(simnet.Tx{Fee: 1000})))
	}
	ranOnce(t, net, 4, net.Send(net.Accounts[2].Next()))
	require.Empty(t, net.Places(spam[28]))
	require.Contains(t, net.Nodes[0].Status(spam[28]).Reason, "insufficient funds")
	require.Contains(t, net.Nodes[0].Status(spam[29]).Reason, "insufficient funds")
}

func TestRefusalsNameTheirCause(t *testing.T) {
	net := start(t, simnet.Config{Consensus: maxBytes(100_000)})
	a, node := net.Accounts[0], net.Nodes[0]
	ranOnce(t, net, 2, net.Send(a.Next()))
	net.Send(a.Next())
	for cause, tx := range map[string][]byte{
		"tx parse error":                []byte("junk"),
		"expected 2, got 0":             rival(a, 0, node),
		"expected 2, got 1":             rival(a, 1, node),
		"signature verification failed": a.Sign(simnet.Tx{Forged: true}),
		"timeout height: 1":             a.Sign(simnet.Tx{TimeoutHeight: 1}),
		"cannot fit a block":            a.Sign(simnet.Tx{Padding: 30_000}),
		"out of gas":                    a.Sign(simnet.Tx{Gas: 10}),
		"blind is off":                  a.Carry([]byte("sealed"), 1),
	} {
		require.ErrorContains(t, node.Submit(tx), cause)
	}
}

func TestGasCanBeEstimatedBehindPendingSequences(t *testing.T) {
	net := with(t)
	burst(net, net.Accounts[:1], 3)
	net.Run(1)
	gas, _, err := net.Nodes[0].App.Simulate(net.Accounts[0].Next())
	require.NoError(t, err)
	require.Positive(t, gas.GasUsed)
}
