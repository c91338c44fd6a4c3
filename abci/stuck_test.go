package abci_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func drained(net *simnet.Network, blocks int) {
	net.Until(blocks, "every log is empty", func() bool {
		for _, n := range net.Nodes {
			if !n.Log().Empty() {
				return false
			}
		}
		return true
	})
}

// split gives each validator its own transaction for an account's next sequence.
func split(net *simnet.Network, a *simnet.Account) {
	for _, n := range net.Nodes {
		net.Send(rival(a, a.Sequence, n), n)
	}
	a.Sequence++
}

func TestCase22_ConflictsAgainAndAgain(t *testing.T) {
	eachRule(t, func(t *testing.T, rule edit) {
		net := start(t, simnet.Config{Accounts: 40, Params: all(rule, tinyReports)})
		sent := map[string]int64{}
		for i := range 10 {
			split(net, net.Accounts[1+i%4])
			sent[string(net.Send(net.Accounts[0].Next()))] = net.Height()
			net.Run(1)
		}
		drained(net, 30)
		for tx, height := range sent {
			require.LessOrEqual(t, net.Places([]byte(tx))[0].Height, height+2+2)
		}

		// With more conflicts than a report holds, ordering stops and then resumes.
		for _, a := range net.Accounts[5:] {
			split(net, a)
		}
		ranOnce(t, net, 30, net.Send(net.Accounts[0].Next()))
		drained(net, 60)
	})
}

func TestCase23_EveryReportIsFullOfWhatNobodyElseHas(t *testing.T) {
	eachRule(t, func(t *testing.T, rule edit) {
		net := with(t, rule, tinyReports)
		var txs [][]byte
		for i, n := range net.Nodes {
			txs = append(txs, burst(net, net.Accounts[i:i+1], 20, n)...)
			for range 20 {
				txs = append(txs, net.Send(net.Accounts[i].Sign(simnet.Tx{Unordered: true}), n))
			}
		}
		ranOnce(t, net, 80, append(txs, net.Send(net.Accounts[7].Next()))...)
	})
}

func TestCase30_SuccessorsOfAConflictOrOfATimeout(t *testing.T) {
	for name, config := range map[string]simnet.Config{
		"they fill the reports":  {Params: tinyReports},
		"they fill the envelope": {Consensus: maxBytes(60_000)},
	} {
		t.Run(name, func(t *testing.T) {
			net := start(t, config)
			split(net, net.Accounts[0])
			later := burst(net, net.Accounts[:1], 200)
			other := net.Send(net.Accounts[1].Next())
			net.Await(60, append(later, other)...)
			drained(net, 20)
		})
	}
	t.Run("timeout", func(t *testing.T) {
		net := with(t, tinyReports)
		a := net.Accounts[0]
		expiring := net.Send(a.Sign(simnet.Tx{Timeout: net.Now().Add(500 * time.Millisecond)}))
		later := burst(net, net.Accounts[:1], 50)
		ranOnce(t, net, 4, net.Send(net.Accounts[1].Next()))
		require.Contains(t, net.Nodes[0].Status(expiring).Reason, "timed out")
		ranInOrder(t, net, 6, append([][]byte{net.Send(a.Sign(at(0)))}, later...)...)
	})
}

func TestCase31_HalfHoldATransactionLargerThanAReport(t *testing.T) {
	for name, budget := range map[string]uint32{"its body fits the wanted budget": 64 << 10, "it does not": 512} {
		t.Run(name, func(t *testing.T) {
			net := with(t, func(p *types.Params) { p.MaxWantedBytes = budget })
			large := net.Send(net.Accounts[0].Sign(simnet.Tx{Padding: 20_000}), net.Nodes[:2]...)
			others := burst(net, net.Accounts[1:], 5)
			net.Run(1)
			require.Equal(t, "missing", net.Block(simnet.Options{Proposer: net.Nodes[3]}).Summary().Ending)
			net.Block(simnet.Options{Proposer: net.Nodes[2]})
			ranInOrder(t, net, 0, others...)
			ranOnce(t, net, 6, large)
		})
	}
}

func TestCase34_PairSplitAmongAMinorityStallsNothing(t *testing.T) {
	for _, name := range []string{"themis", "ranked-pairs"} {
		t.Run(name, func(t *testing.T) {
			net := start(t, simnet.Config{Powers: []int64{1, 1, 1, 1, 1, 1, 1}, Params: rule(name)})
			a, b := net.Accounts[0].Next(), net.Accounts[1].Next()
			net.Send(a, net.Nodes[:2]...)
			net.Send(b, net.Nodes[:4]...)
			net.Send(a, net.Nodes[2:4]...)
			ranInOrder(t, net, 3, burst(net, net.Accounts[2:], 6)...)
			ranOnce(t, net, 0, a, b)
		})
	}
}
