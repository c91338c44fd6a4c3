package localnet_test

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/supervisor"
)

func freeBasePort(t *testing.T) int {
	t.Helper()
	base, err := launch.FreeBasePort()
	require.NoError(t, err)
	return base
}

// fails runs a localnet command, and requires one line of error and no other output.
func fails(t *testing.T, home launch.Network, want string, args ...string) {
	t.Helper()
	out, err := exec.Command(home.Binary, append([]string{"localnet", "--home", home.Home}, args...)...).CombinedOutput()
	require.Error(t, err, args)
	require.Contains(t, string(out), want, args)
	require.Equal(t, 1, strings.Count(string(out), "\n"), "%s", out)
}

func TestBadInputIsOneLine(t *testing.T) {
	t.Parallel()
	home, base := newHome(t), freeBasePort(t)
	taken, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", base+11))
	require.NoError(t, err)
	defer func() { _ = taken.Close() }()

	fails(t, home, fmt.Sprintf("port %d (node1's RPC) is already in use", base+11), "up", "--base-port", strconv.Itoa(base))
	fails(t, home, `line 1: unknown key "acounts"`, "up", "--config", writeConfig(t, "acounts: []"))
	fails(t, home, "use none, median, themis, ranked-pairs", "up", "--rule", "fifo")
	fails(t, home, "the nodes are node0 to node3", "up", "--byzantine", "node4=lie")
	fails(t, home, "no localnet in", "status")
	fails(t, home, "no localnet in", "race")
	fails(t, home, "name a node", "stop")
	require.False(t, supervisor.InUse(home.Home))
}

func TestLifecycle(t *testing.T) {
	t.Parallel()
	n := &network{Network: newHome(t)}
	up := []string{"up", "--detach", "--config", "testdata/ignite.yml", "--base-port", strconv.Itoa(freeBasePort(t))}
	n.do(t, &n.Status, up...)
	require.Equal(t, "mars-1", n.ChainID)
	var err error
	n.client, err = rpc.Dial(t.Context(), n.HonestRPCs()...)
	require.NoError(t, err)
	fails(t, n.Network, "already running", "up")

	t.Run("FaucetAndKeyring", n.checkFaucet)
	t.Run("CutAndHeal", func(t *testing.T) {
		// node0 has the stake to go on alone.
		n.do(t, nil, "cut", "node1")
		cutAt := n.height(t)
		awaitHeight(t, n.Nodes[0].RPC, cutAt+3)
		var status launch.Status
		n.do(t, &status, "status")
		require.LessOrEqual(t, status.Nodes[1].Height, cutAt+1)
		require.Equal(t, [][2]string{{"node0", "node1"}}, status.Cut)
		n.do(t, nil, "heal")
		awaitHeight(t, n.Nodes[1].RPC, cutAt+3)
	})
	t.Run("NoNodeOutlivesItsSupervisor", func(t *testing.T) {
		require.NoError(t, syscall.Kill(n.PID, syscall.SIGKILL))
		n.awaitGone(t)
	})
	t.Run("ResumeOnOtherPorts", func(t *testing.T) {
		fails(t, n.Network, "was made with --rule ranked-pairs, not median", "up", "--rule", "median")
		before := n.Status
		n.Status = launch.Status{}
		n.do(t, &n.Status, "up", "--detach", "--base-port", strconv.Itoa(freeBasePort(t)))
		require.Equal(t, before.Accounts, n.Accounts)
		require.Greater(t, n.Nodes[0].Height, before.Nodes[0].Height+3)
		n.do(t, nil, "down")
		require.False(t, supervisor.InUse(n.Network.Home))
	})
	t.Run("ANodeThatDiesStopsTheRest", func(t *testing.T) {
		require.NoError(t, os.WriteFile(filepath.Join(n.Nodes[1].Home, "config", "app.toml"), []byte("not toml"), 0o600))
		fails(t, n.Network, "(log: "+n.Nodes[1].Log+")", "up", "--detach")
		require.False(t, supervisor.InUse(n.Network.Home))
	})
}

func (n *network) checkFaucet(t *testing.T) {
	to := rpc.Derive("faucet test").Address
	ask := func(coins string) int {
		response, err := http.Post(n.Faucet, "application/json", strings.NewReader(fmt.Sprintf(`{"address": %q, "coins": [%s]}`, to.String(), coins)))
		require.NoError(t, err)
		require.NoError(t, response.Body.Close())
		return response.StatusCode
	}
	require.Equal(t, http.StatusOK, ask(""))
	require.Equal(t, http.StatusTooManyRequests, ask(`"6token"`))
	balance, err := n.client.Balance(t.Context(), to, "token")
	require.NoError(t, err)
	require.Equal(t, "5token", balance.String())

	address, err := n.Run(t.Context(), "keys", "show", "alice", "--address", "--home", n.Nodes[1].Home)
	require.NoError(t, err)
	require.Equal(t, n.Accounts[0].Address, strings.TrimSpace(string(address)))
}

func (n *network) awaitGone(t *testing.T) {
	t.Helper()
	until(t, func() error {
		if supervisor.InUse(n.Network.Home) {
			return errors.New("a process is left")
		}
		return nil
	})
	var status launch.Status
	n.do(t, &status, "status")
	for _, node := range status.Nodes {
		require.False(t, node.Running)
		_, err := rpc.NewNode(node.RPC).Status(t.Context())
		require.ErrorIs(t, err, rpc.ErrUnreachable)
	}
}
