package abci_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
)

func TestOptimisticExecutionMakesTheSameChain(t *testing.T) {
	t.Parallel()
	run := func(optimistic bool) []byte {
		net := start(t, simnet.Config{Params: all(blind, shuffled), Optimistic: optimistic})
		sealed := net.Accounts[0].Next()
		net.Send(net.Accounts[0].Seal(sealed, simnet.DefaultGas))
		ranOnce(t, net, 8, append(burst(net, net.Accounts[1:], 10), sealed)...)
		return net.Last().Hash()
	}
	require.Equal(t, run(false), run(true))
}

// Node 1 alone sees a later round, and then learns that the earlier block was
// decided. The network fails the test if its app hash differs from the others'.
func TestOptimisticExecutionOutlastsALaterRound(t *testing.T) {
	t.Parallel()
	for name, later := range map[string]func(*testing.T, *simnet.Network, *simnet.Node, *simnet.Proposal){
		"a rejected proposal": func(t *testing.T, _ *simnet.Network, n *simnet.Node, p *simnet.Proposal) {
			bad := p.Clone()
			bad.Txs[1], bad.Txs[2] = bad.Txs[2], bad.Txs[1]
			require.False(t, n.Process(bad))
		},
		"an accepted proposal": func(t *testing.T, net *simnet.Network, n *simnet.Node, _ *simnet.Proposal) {
			require.True(t, n.Process(n.Propose(net.LastVotes())))
		},
		"its own proposal, never processed": func(_ *testing.T, net *simnet.Network, n *simnet.Node, _ *simnet.Proposal) {
			n.Propose(net.LastVotes())
		},
	} {
		t.Run(name, func(t *testing.T) {
			net := start(t, simnet.Config{Optimistic: true})
			txs := burst(net, net.Accounts, 3)
			net.Run(1)
			p := net.Propose(simnet.Options{Proposer: net.Nodes[0]})
			require.Len(t, p.Txs, 4)
			require.True(t, net.Accepted(p))
			var votes []*simnet.Vote
			for _, n := range net.Validators() {
				votes = append(votes, n.Extend(p))
			}
			later(t, net, net.Nodes[1], p)
			net.Decide(p, votes)
			ranInOrder(t, net, 1, txs...)
		})
	}
}
