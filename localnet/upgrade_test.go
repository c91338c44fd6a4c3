package localnet_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/client/rpc"
)

// What testdata/v1/record.sh left in the homes of release 1.
const (
	laggingTop  = 22 // the highest block of node0 and node1
	plannedPlan = 27 // the height of the plan
)

func homeOfRelease1(t *testing.T, name string) *network {
	t.Helper()
	n := &network{Network: newHome(t)}
	require.NoError(t, os.Mkdir(n.Network.Home, 0o700))
	packed, err := os.Open("testdata/v1/" + name + ".tar.zst")
	require.NoError(t, err)
	defer packed.Close()
	archive, err := zstd.NewReader(packed)
	require.NoError(t, err)
	defer archive.Close()
	unpack := exec.Command("tar", "-xf", "-", "-C", n.Network.Home)
	unpack.Stdin = archive
	out, err := unpack.CombinedOutput()
	require.NoError(t, err, "%s", out)
	return n
}

func (n *network) resume(t *testing.T, flags ...string) (stop func()) {
	t.Helper()
	var err error
	n.Status, stop, err = n.Start(t.Context(), flags...)
	require.NoError(t, err)
	t.Cleanup(stop)
	n.client, err = rpc.Dial(t.Context(), n.HonestRPCs()...)
	require.NoError(t, err)
	return stop
}

func TestUpUpgradesAHomeOfRelease1(t *testing.T) {
	t.Parallel()
	n := homeOfRelease1(t, "lagging")
	stop := n.resume(t)
	n.checkUpgrade(t, laggingTop+1)
	n.load(t, 5, "--sealed")
	stop()

	// A node with no data replays both sets of rules, and the height stays put.
	n.cli(t, nil, "comet", "reset-state", "--home", n.Nodes[2].Home)
	require.NoError(t, os.RemoveAll(filepath.Join(n.Nodes[2].Home, "data", "application.db")))
	stop = n.resume(t)
	n.audit(t)
	require.Equal(t, 2, n.rulesAt(t, laggingTop+1))
	stop()

	t.Run("ExportedUnderANewChainID", n.checkExport)
}

func (n *network) checkExport(t *testing.T) {
	genesis, err := n.Run(t.Context(), "export", "--home", n.Nodes[0].Home)
	require.NoError(t, err)
	genesis = regexp.MustCompile(`"chain_id":"[^"]*"`).ReplaceAll(genesis, []byte(`"chain_id":"second-2"`))
	for i, node := range n.Nodes {
		n.cli(t, nil, "comet", "unsafe-reset-all", "--home", node.Home)
		if i == len(n.Nodes)-1 {
			fails(t, n.Network, "give every node the same config/genesis.json", "up", "--detach", "--base-port", strconv.Itoa(freeBasePort(t)))
		}
		require.NoError(t, os.WriteFile(filepath.Join(node.Home, "config", "genesis.json"), genesis, 0o600))
	}
	n.resume(t)
	require.Equal(t, "second-2", n.ChainID)
	require.Equal(t, 2, n.rulesAt(t, 0))
	var sent struct{ Code *int }
	n.cli(t, &sent, "tx", "bank", "send", "a", n.Accounts[1].Address, "1ufair", "--yes", "--home", n.Nodes[1].Home)
	require.Equal(t, new(0), sent.Code)
}

// A live chain's node has stopped at the plan, and goes on with the plain start command.
func TestAPlanUpgradesAChainOfRelease1(t *testing.T) {
	t.Parallel()
	n := homeOfRelease1(t, "planned")
	n.do(t, &n.Status, "status")
	base := freeBasePort(t)
	node := &n.Nodes[0]
	node.RPC = fmt.Sprintf("http://127.0.0.1:%d", base+1)
	log, err := os.Create(node.Log)
	require.NoError(t, err)
	cmd := exec.CommandContext(t.Context(), n.Binary, "start", "--home", node.Home, "--log_no_color", "--grpc.enable=false", "--api.enable=false",
		"--p2p.laddr", fmt.Sprintf("tcp://127.0.0.1:%d", base), "--rpc.laddr", fmt.Sprintf("tcp://127.0.0.1:%d", base+1))
	cmd.Stdout, cmd.Stderr = log, log
	require.NoError(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Wait(), log.Close() })

	awaitHeight(t, node.RPC, plannedPlan+1)
	n.client, err = rpc.Dial(t.Context(), node.RPC)
	require.NoError(t, err)
	n.checkUpgrade(t, plannedPlan)
}

// The plan's block is stored already, so up must not apply the upgrade a second time.
func TestUpFollowsAPlanThatIsDue(t *testing.T) {
	t.Parallel()
	n := homeOfRelease1(t, "planned")
	n.resume(t)
	n.checkUpgrade(t, plannedPlan)
}

// checkUpgrade requires that the rules changed in that block, that the key stayed,
// that what was queued before it ran, and that every block passes verify.
func (n *network) checkUpgrade(t *testing.T, height int64) {
	t.Helper()
	var applied struct{ Height string }
	n.queryAt(t, 0, &applied, "upgrade", "applied", app.UpgradeV2Name)
	require.Equal(t, strconv.FormatInt(height, 10), applied.Height)
	require.Equal(t, 1, n.rulesAt(t, height-1))
	require.Equal(t, 2, n.rulesAt(t, height))
	var transfers struct {
		Enabled bool `json:"receive_enabled"`
	}
	n.queryAt(t, height, &transfers, "ibc-transfer", "params")
	require.True(t, transfers.Enabled)

	var queue struct{ Batches []struct{ Sealed int64 } }
	n.queryAt(t, height-1, &queue, "fairorder", "queue")
	want := n.sinkAt(t, height-1)
	for _, batch := range queue.Batches {
		want += batch.Sealed
	}
	require.Greater(t, want, n.sinkAt(t, height-1), "the fixture has no queued batch")
	until(t, func() error {
		if got := n.sinkAt(t, 0); got < want {
			return fmt.Errorf("%d queued transfers have not run", want-got)
		}
		return nil
	})

	var before, after struct{ Key map[string]any }
	n.queryAt(t, height-1, &before, "fairorder", "key")
	n.queryAt(t, 0, &after, "fairorder", "key")
	require.NotEmpty(t, before.Key["sealing_key"])
	require.Equal(t, before.Key["sealing_key"], after.Key["sealing_key"])

	awaitHeight(t, n.Nodes[0].RPC, height+3)
	n.audit(t)
}

func (n *network) rulesAt(t *testing.T, height int64) int {
	t.Helper()
	var policy struct {
		Rules int `json:"rules_version"`
	}
	n.queryAt(t, height, &policy, "fairorder", "policy")
	return policy.Rules
}

func (n *network) sinkAt(t *testing.T, height int64) int64 {
	t.Helper()
	var res struct {
		Balance struct {
			Amount int64 `json:",string"`
		}
	}
	n.queryAt(t, height, &res, "bank", "balance", "sink", n.Denom)
	return res.Balance.Amount
}

// queryAt asks node0 about the state after a block, or the latest for 0.
func (n *network) queryAt(t *testing.T, height int64, result any, args ...string) {
	t.Helper()
	node := n.Nodes[0]
	n.cli(t, result, append(append([]string{"query"}, args...), "--height", strconv.FormatInt(height, 10), "--home", node.Home, "--node", node.RPC)...)
}

// cli runs a command, and decodes its JSON into result unless that is nil.
func (n *network) cli(t *testing.T, result any, args ...string) {
	t.Helper()
	if result != nil {
		args = append(args, "--output", "json")
	}
	out, err := n.Run(t.Context(), args...)
	require.NoError(t, err, args)
	if result != nil {
		require.NoError(t, json.Unmarshal(out, result), "%s", out)
	}
}
