package localnet_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	rpchttp "github.com/cometbft/cometbft/rpc/client/http"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/launch"
)

// beaconPrefix holds the last thousand beacon rounds, which a soak never fills.
const beaconPrefix = 6

// buildWithSmallCaches gives 512 places to each of the module's caches that every
// transaction enters. An overlay does it, so that a released node has no such switch.
func buildWithSmallCaches(t *testing.T) (binary string) {
	t.Helper()
	dir, replace := t.TempDir(), map[string]string{}
	for file, bound := range map[string]string{
		"../internal/node/arrivals/status.go":    "outcomesKept",
		"../internal/consensus/txinfo/reader.go": "cachedTxs",
		"../internal/consensus/state/carrier.go": "signaturesKept",
		"../internal/crypto/sealing/memory.go":   "maxRemembered",
	} {
		source, err := os.ReadFile(file)
		require.NoError(t, err)
		definition := regexp.MustCompile(bound + ` += .*`)
		require.True(t, definition.Match(source), "%s no longer defines %s", file, bound)
		replace[file] = filepath.Join(dir, bound+".go")
		require.NoError(t, os.WriteFile(replace[file], definition.ReplaceAll(source, []byte(bound+" = 512")), 0o600))
	}
	overlay, err := json.Marshal(map[string]any{"Replace": replace})
	require.NoError(t, err)
	overlayFile, binary := filepath.Join(dir, "overlay.json"), filepath.Join(dir, "fairchaind")
	require.NoError(t, os.WriteFile(overlayFile, overlay, 0o600))
	out, err := exec.CommandContext(t.Context(), "go", "build", "-overlay", overlayFile, "-ldflags", "-s -w", "-o", binary, "../cmd/fairchaind").CombinedOutput()
	require.NoError(t, err, "%s", out)
	return binary
}

// soakConfig makes the SDK's and CometBFT's caches small too, on node0. node2
// keeps the defaults, which take days to fill, to show what they cost.
func soakConfig(t *testing.T) (path string, small, usual gauge) {
	t.Helper()
	base, err := launch.FreeBasePort()
	require.NoError(t, err)
	// No localnet uses the fifth of a node's ten ports.
	small, usual = gauge{0, fmt.Sprint("127.0.0.1:", base+4)}, gauge{2, fmt.Sprint("127.0.0.1:", base+14)}
	text := "accounts:\n"
	for i := range 7 {
		text += fmt.Sprintf("  - {name: a%d, coins: [1000000000000ufair]}\n", i)
	}
	return writeConfig(t, text+fmt.Sprintf(`validators:
  - {name: a0, bonded: 100000000ufair, app: {iavl-cache-size: 500}, config: {mempool: {seen_cache_size: 2000}, rpc: {pprof_laddr: %q}}}
  - {name: a1, bonded: 100000000ufair}
  - {name: a2, bonded: 100000000ufair, config: {rpc: {pprof_laddr: %q}}}
  - {name: a3, bonded: 100000000ufair}
genesis: {app_state: {staking: {params: {historical_entries: 100}}}}
`, small.pprof, usual.pprof)), small, usual
}

// gauge reads the memory of a node that is never restarted.
type gauge struct {
	node  int
	pprof string
}

// sample is a node at one moment. The heap is what a collection leaves.
type sample struct {
	height                               int64
	residentBytes, heapBytes, stateBytes int
}

func (s sample) String() string {
	return fmt.Sprintf("height %d, resident %.1f MB, heap %.1f MB", s.height, float64(s.residentBytes)/1e6, float64(s.heapBytes)/1e6)
}

var heapAlloc = regexp.MustCompile(`# HeapAlloc = (\d+)`)

// read also saves a heap profile, which go test keeps under -artifacts.
func (g gauge) read(t *testing.T, n *network) sample {
	t.Helper()
	node, height := n.Nodes[g.node], n.height(t)
	out, err := exec.Command("ps", "-o", "rss=", "-p", strconv.Itoa(node.PID)).Output()
	require.NoError(t, err)
	residentKiB, err := strconv.Atoi(strings.TrimSpace(string(out)))
	require.NoError(t, err)

	match := heapAlloc.FindSubmatch(g.get(t, "heap?gc=1&debug=1"))
	require.NotNil(t, match, "the heap profile has no HeapAlloc")
	heap, err := strconv.Atoi(string(match[1]))
	require.NoError(t, err)
	name := fmt.Sprintf("%s-%05d.pprof", node.Name, height)
	require.NoError(t, os.WriteFile(filepath.Join(t.ArtifactDir(), name), g.get(t, "heap"), 0o600))
	return sample{height: height, residentBytes: residentKiB << 10, heapBytes: heap}
}

func (g gauge) get(t *testing.T, profile string) []byte {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+g.pprof+"/debug/pprof/"+profile, nil)
	require.NoError(t, err)
	res, err := http.DefaultClient.Do(req)
	require.NoError(t, err)
	defer func() { _ = res.Body.Close() }()
	body, err := io.ReadAll(res.Body)
	require.NoError(t, err)
	require.Equal(t, http.StatusOK, res.StatusCode, "%s", body)
	return body
}

func stateBytes(t *testing.T, address string) (size int) {
	t.Helper()
	rpc, err := rpchttp.New(address, "/websocket")
	require.NoError(t, err)
	for prefix := range 256 {
		if prefix == beaconPrefix {
			continue
		}
		// A starved node hangs up on a query that outlasts its write timeout.
		until(t, func() error {
			res, err := rpc.ABCIQuery(t.Context(), "/store/fairorder/subspace", []byte{byte(prefix)})
			if err == nil {
				require.Zero(t, res.Response.Code, res.Response.Log)
				size += len(res.Response.Value)
			}
			return err
		})
	}
	require.Positive(t, size)
	return size
}

// checkLevel compares the last third of the samples with the third before it.
// The median of memory may rise by a twentieth. State swings with the queue, so
// there the least of the last third is held against the most of the one before.
func checkLevel(t *testing.T, samples []sample) {
	t.Helper()
	third := len(samples) / 3
	thirds := func(size func(sample) int) (before, last []float64) {
		var sizes []float64
		for _, s := range samples[len(samples)-2*third:] {
			sizes = append(sizes, float64(size(s)))
		}
		return slices.Sorted(slices.Values(sizes[:third])), slices.Sorted(slices.Values(sizes[third:]))
	}
	for name, size := range map[string]func(sample) int{
		"resident memory": func(s sample) int { return s.residentBytes },
		"the heap":        func(s sample) int { return s.heapBytes },
	} {
		before, last := thirds(size)
		t.Logf("%s went from %.1f MB to %.1f MB", name, before[third/2]/1e6, last[third/2]/1e6)
		assert.LessOrEqual(t, last[third/2], 1.05*before[third/2], "%s is still rising", name)
	}
	before, last := thirds(func(s sample) int { return s.stateBytes })
	assert.Less(t, last[0], 1.15*before[third-1], "state is still rising")
}
