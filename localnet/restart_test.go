package localnet_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/internal/node/journal"
)

// Only node0 ever hears of these transactions, since node1 is off and no block is made.
func TestARestartKeepsTransactionsAndStamps(t *testing.T) {
	t.Parallel()
	for _, mempool := range []string{"app", "flood"} {
		t.Run(mempool, func(t *testing.T) {
			t.Parallel()
			n := start(t, "--config", configOf(t, []int{100, 100}, "config: {consensus: {timeout_commit: 200ms}}", ""), "--mempool", mempool)
			file := filepath.Join(n.Nodes[0].Home, "data", "fairorder", "arrivals")
			sender, node := n.account(t, 2), n.client.Nodes[0]
			var sent []rpc.Hash
			send := func(sequences ...uint64) {
				for _, sequence := range sequences {
					msg := banktypes.NewMsgSend(sender.Address, sender.Address, ufair(1))
					tx, err := n.client.Sign(sender, rpc.Draft{Msgs: []sdk.Msg{msg}, Sequence: sequence})
					require.NoError(t, err)
					until(t, func() error { return node.Send(t.Context(), tx) })
					sent = append(sent, rpc.HashOf(tx))
				}
			}
			saved := func() map[rpc.Hash]int64 {
				contents, err := journal.Read(file)
				require.NoError(t, err)
				stamps := map[rpc.Hash]int64{}
				for _, e := range contents.Entries {
					stamps[rpc.HashOf(e.Body)] = e.StampMs
				}
				return stamps
			}
			awaitRun := func() {
				for _, hash := range sent {
					n.awaitIndexed(t, hash)
				}
			}

			n.do(t, nil, "stop", "node1")
			send(0, 1, 3)
			n.do(t, nil, "stop", "node0")
			before := saved()
			require.Len(t, before, 3)
			require.Zero(t, before[sent[2]], "it waits for sequence 2")
			n.do(t, nil, "start", "node0", "node1")
			send(2)
			awaitRun()
			n.requireReported(t, before)

			n.do(t, nil, "stop", "node1")
			send(4, 5)
			until(t, func() error {
				if before = saved(); before[sent[5]] == 0 {
					return fmt.Errorf("only %d are saved", len(before))
				}
				return nil
			})
			n.do(t, nil, "stop", "node0", "--kill")
			n.do(t, nil, "start", "node0", "node1")
			awaitRun()
			n.requireReported(t, before)

			n.do(t, nil, "stop", "node0")
			require.NoError(t, os.WriteFile(file, []byte("not a journal"), 0o600))
			n.do(t, nil, "start", "node0")
			send(6)
			awaitRun()
			log, err := os.ReadFile(n.Nodes[0].Log)
			require.NoError(t, err)
			require.Contains(t, string(log), "the saved arrival log is damaged")
			n.audit(t)
		})
	}
}

func (n *network) awaitIndexed(t *testing.T, hash rpc.Hash) {
	t.Helper()
	until(t, func() error {
		return n.client.Nodes[0].Call(t.Context(), "tx", rpc.Params{"hash": hash[:]}, &struct{}{})
	})
}

// requireReported requires that node0's first report of each transaction has its saved stamp.
func (n *network) requireReported(t *testing.T, saved map[rpc.Hash]int64) {
	t.Helper()
	reports := n.reports(t, n.blocks(t))["node0"]
	for hash, stamp := range saved {
		var first int64
		for _, report := range reports {
			if first == 0 {
				first = report.Stamps[hash]
			}
		}
		if stamp != 0 {
			require.Equal(t, stamp, first, hash.String())
		}
	}
}
