package localnet_test

import (
	"context"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/load"
	"github.com/fairorder/fairchain/internal/client/rpc"
)

// soakLength skips the test unless the long tests were asked for.
func soakLength(t *testing.T) time.Duration {
	t.Helper()
	setting := os.Getenv("FAIRCHAIN_SOAK")
	if setting == "" {
		t.Skip("it takes minutes: run make soak")
	}
	length, err := time.ParseDuration(setting)
	require.NoError(t, err, "FAIRCHAIN_SOAK")
	return length
}

// outageBlocks is well under the default reveal_timeout.
const outageBlocks = 8

// The soak lasts until it has had so many blocks and transactions for each minute of its length.
const blocksPerMinute, txsPerMinute = 30, 600

// TestSoak keeps every feature on, with uneven delays and a lying validator,
// while nodes crash and the network splits. Clients use node0 and node2, which
// never crash: what a node has not yet passed on dies with it on any chain.
//
// Its caches fill early, so what grows afterwards is a leak. Each sender waits
// for its last transaction, so a busy machine only makes the run longer.
func TestSoak(t *testing.T) {
	length := soakLength(t)
	config, small, usual := soakConfig(t)
	home := newHome(t)
	home.Binary = buildWithSmallCaches(t)
	n := startIn(t, home, "--config", config, "--shuffle", "--blind", "--latency", "world", "--byzantine", "node3=lie")
	entries := []*rpc.Node{n.client.Nodes[0], n.client.Nodes[2]}
	t.Logf("at the start: %v; with the SDK's default caches: %v", small.read(t, n), usual.read(t, n))
	finishPlain := n.keepLoad(t, load.Options{Mode: load.Serial, Rate: 20, Senders: 60}, entries...)
	finishSealed := n.keepLoad(t, load.Options{Mode: load.Serial, Rate: 2, Senders: 8, Sealed: true}, entries...)
	finishLight := n.keepLoad(t, load.Options{Mode: load.Serial, Rate: 4, Senders: 16, Light: true}, entries...)

	outages := [][2][]string{
		{{"stop", "node1", "--kill"}, {"start", "node1"}},
		{{"cut", "node2"}, {"heal"}},
		{{"stop", "node3", "--kill"}, {"start", "node3"}},
		{{"cut", "node2", "node3"}, {"heal"}},
	}
	var samples []sample
	first, end, minutes := n.height(t), time.Now().Add(length), int64(length.Minutes())
	for height, txs := first, int64(0); time.Now().Before(end) || height-first < minutes*blocksPerMinute || txs < minutes*txsPerMinute || len(samples) < len(outages); {
		outage := outages[len(samples)%len(outages)]
		n.do(t, nil, outage[0]...)
		time.Sleep(outageBlocks * time.Second) // an even split makes no block to wait for
		n.do(t, nil, outage[1]...)
		calm := n.height(t) + 2*outageBlocks
		for _, node := range n.Nodes {
			awaitHeight(t, node.RPC, calm)
		}
		ran := n.entriesBetween(t, height, calm)
		require.Positive(t, ran, "the load has ended")
		s := small.read(t, n)
		s.stateBytes = stateBytes(t, n.Nodes[0].RPC)
		height, txs, samples = calm, txs+ran, append(samples, s)
		t.Logf("after %v and %d transactions: state %d B, %v; with the SDK's default caches: %v", outage[0], txs, s.stateBytes, s, usual.read(t, n))
	}
	plain, sealed, light := finishPlain(), finishSealed(), finishLight()
	t.Logf("%d plain and %d sealed transactions ran, in %d blocks", plain.Ran, sealed.Ran+light.Ran, n.height(t)-first)
	if minutes >= 20 {
		checkLevel(t, samples)
	} else {
		t.Log("too short to judge growth")
	}
	n.audit(t)
}

// entriesBetween counts what the blocks after one height and up to another hold, less their envelopes.
func (n *network) entriesBetween(t *testing.T, after, last int64) (count int64) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	require.NoError(t, n.client.Follow(ctx, after+1, func(b rpc.Block) bool {
		count += int64(max(len(b.Txs)-1, 0))
		return b.Height < last
	}))
	return count
}
