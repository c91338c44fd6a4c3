package abci_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
)

func TestWhatPeersMissedIsGossipedAgain(t *testing.T) {
	for _, name := range []string{"none", "median"} {
		t.Run(name, func(t *testing.T) {
			net := start(t, simnet.Config{Params: rule(name), Powers: []int64{100, 100, 100, 0}, AppMempool: true})
			fullNode := net.Nodes[3]
			tx := net.Send(net.Accounts[0].Next(), fullNode) // no peer is listening

			repeats := 0
			net.Gossip = func(from *simnet.Node, tx []byte) {
				if from == fullNode {
					repeats++
					for _, n := range net.Nodes[:3] {
						require.NoError(t, n.Receive(tx))
					}
				}
			}
			ranOnce(t, net, 18, tx)
			net.Run(8)
			require.Equal(t, 1, repeats)
		})
	}
}
