package localnet_test

import (
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	rpchttp "github.com/cometbft/cometbft/rpc/client/http"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/launch"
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

// smallCaches fill in minutes, so that any growth after that is a leak.
const smallCaches = "app: {iavl-cache-size: 5000}, config: {mempool: {seen_cache_size: 5000}}"

// beaconPrefix holds the last thousand beacon rounds, which a soak never fills.
const beaconPrefix = 6

// TestSoak keeps every feature on, with uneven delays and a lying validator,
// while nodes crash and the network splits. Clients use node0 and node2, which
// never crash: what a node has not yet passed on dies with it on any chain.
func TestSoak(t *testing.T) {
	length := soakLength(t)
	n := start(t, "--config", configOf(t, []int{100, 100, 100, 100}, smallCaches, ""), "--shuffle", "--blind", "--latency", "world", "--byzantine", "node3=lie")
	entries := []*rpc.Node{n.client.Nodes[0], n.client.Nodes[2]}
	finishPlain := n.keepLoad(t, load.Options{Mode: load.Serial, Rate: 20}, entries...)
	finishSealed := n.keepLoad(t, load.Options{Sealed: true, Rate: 5}, entries...)

	outages := [][2][]string{
		{{"stop", "node1", "--kill"}, {"start", "node1"}},
		{{"cut", "node2"}, {"heal"}},
		{{"stop", "node3", "--kill"}, {"start", "node3"}},
		{{"cut", "node2", "node3"}, {"heal"}},
	}
	var samples []sample
	for end := time.Now().Add(length); time.Now().Before(end) || len(samples) < len(outages); {
		outage := outages[len(samples)%len(outages)]
		n.do(t, nil, outage[0]...)
		time.Sleep(outageBlocks * time.Second) // an even split makes no block to wait for
		n.do(t, nil, outage[1]...)
		calm := n.height(t) + 2*outageBlocks
		for _, node := range n.Nodes {
			awaitHeight(t, node.RPC, calm)
		}
		samples = append(samples, n.sample(t))
		t.Logf("after %v: %+v", outage[0], samples[len(samples)-1])
	}
	plain, sealed := finishPlain(), finishSealed()
	t.Logf("%d plain and %d sealed transactions ran, in %d blocks", plain.Ran, sealed.Ran, n.height(t))
	n.audit(t)
	requireFlat(t, samples, length)
}

// sample is node0 at one moment.
type sample struct {
	Height                  int64
	ResidentKiB, StateBytes int
}

func (n *network) sample(t *testing.T) sample {
	t.Helper()
	var status launch.Status
	n.do(t, &status, "status")
	out, err := exec.Command("ps", "-o", "rss=", "-p", strconv.Itoa(status.Nodes[0].PID)).Output()
	require.NoError(t, err)
	s := sample{Height: status.Nodes[0].Height}
	s.ResidentKiB, err = strconv.Atoi(strings.TrimSpace(string(out)))
	require.NoError(t, err)

	rpc, err := rpchttp.New(n.Nodes[0].RPC, "/websocket")
	require.NoError(t, err)
	for prefix := range 256 {
		if prefix == beaconPrefix {
			continue
		}
		res, err := rpc.ABCIQuery(t.Context(), "/store/fairorder/subspace", []byte{byte(prefix)})
		require.NoError(t, err)
		require.Zero(t, res.Response.Code, res.Response.Log)
		s.StateBytes += len(res.Response.Value)
	}
	require.Positive(t, s.StateBytes)
	return s
}

// requireFlat compares the last quarter of the run with the one before it. Caches
// and unordered nonces take ten minutes to level off, so a short run shows nothing.
func requireFlat(t *testing.T, samples []sample, length time.Duration) {
	t.Helper()
	if length < 20*time.Minute {
		t.Log("too short to judge growth")
		return
	}
	quarter := len(samples) / 4
	before, last := samples[len(samples)-2*quarter:len(samples)-quarter], samples[len(samples)-quarter:]
	for name, size := range map[string]func(sample) int{
		"memory": func(s sample) int { return s.ResidentKiB },
		"state":  func(s sample) int { return s.StateBytes },
	} {
		bySize := func(a, b sample) int { return size(a) - size(b) }
		require.Less(t, float64(size(slices.MinFunc(last, bySize))), 1.15*float64(size(slices.MaxFunc(before, bySize))), name)
	}
}
