package abci_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Each validator has taken a long burst from its own clients before it checks any of
// its peers'. Reports are an eighth of the default, and spell out about 29 entries.
func TestValidatorsThatRanAheadOfEachOtherCatchUpInFewBlocks(t *testing.T) {
	const each = 250
	small := func(p *types.Params) { p.MaxReportBytes, p.MaxReportTxs, p.MaxVotingTxs = 1024, 512, 256 }
	for name, config := range map[string]simnet.Config{
		"median, flood":     {Params: small},
		"ranked-pairs, app": {Params: all(small, rule("ranked-pairs")), AppMempool: true},
	} {
		t.Run(name, func(t *testing.T) {
			net := start(t, config)
			txs := make([][]byte, each*len(net.Nodes))
			for i := range txs {
				// Half of the senders use sequences.
				a := i % len(net.Accounts)
				txs[i] = net.Send(net.Accounts[a].Sign(simnet.Tx{Unordered: a >= len(net.Nodes)}), net.Nodes[i%len(net.Nodes)])
			}
			for i, tx := range txs {
				net.Advance(time.Millisecond)
				for _, n := range net.Nodes {
					if n.Index != i%len(net.Nodes) {
						require.NoError(t, n.Receive(tx))
					}
				}
			}
			// Setting them aside one report at a time would take 15 blocks before any ran.
			before := net.Height()
			net.Until(8, "a block runs some", func() bool { return len(net.Last().Txs) > 1 })
			ranOnce(t, net, int(before+16-net.Height()), txs...)
		})
	}
}
