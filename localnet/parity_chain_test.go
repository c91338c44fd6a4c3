package localnet_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// steppedChain makes blocks only when it is told to. It has two validators, and
// the second is frozen meanwhile, so that no answer races with a block.
type steppedChain struct {
	*network
	stock bool
	// served are the first validator and a full node.
	served [2]*endpoint
	// frozenAt is the last height that has run.
	frozenAt int64
}

func startStepped(t *testing.T, mempool string, stock bool, wallets []*wallet) *steppedChain {
	t.Helper()
	settings := fmt.Sprintf(`app: {minimum-gas-prices: 0.01ufair, fairorder: {sdk-start: %t}}, config: {consensus: {timeout_commit: 200ms},
      mempool: {max_tx_bytes: %d}, rpc: {timeout_broadcast_tx_commit: 2m, max_subscriptions_per_client: 100}}`, stock, maxTxBytes)
	config := "accounts:\n  - {name: a, coins: [1000000000ufair]}\n  - {name: b, coins: [1000000000ufair]}\n"
	for i, w := range wallets {
		config += fmt.Sprintf("  - {name: w%d, address: %s, coins: [%dufair]}\n", i, w.address, w.funds)
	}
	config += fmt.Sprintf("validators:\n  - {name: a, bonded: 100000000ufair, %s}\n  - {name: b, bonded: 100000000ufair, %[1]s}\n", settings)
	rule := map[bool]string{true: "none", false: "median"}[stock]
	c := &steppedChain{network: start(t, "--config", writeConfig(t, config), "--mempool", mempool, "--rule", rule), stock: stock}
	t.Cleanup(func() { c.signal(t, syscall.SIGCONT) })
	c.served = [2]*endpoint{dialEndpoint(t, c.Nodes[0]), dialEndpoint(t, c.addFullNode(t))}
	c.freeze(t)
	return c
}

// spareAddress is in the network's own run of ports, which no other test takes while it runs.
func (n *network) spareAddress(t *testing.T, offset int) string {
	t.Helper()
	var port int
	_, err := fmt.Sscanf(n.Nodes[0].RPC, "http://127.0.0.1:%d", &port)
	require.NoError(t, err)
	return fmt.Sprintf("127.0.0.1:%d", port+100+offset)
}

// addFullNode runs the plain start command, with the first validator's settings.
func (n *network) addFullNode(t *testing.T) launch.Node {
	t.Helper()
	at := func(offset int) string { return n.spareAddress(t, offset) }
	node := launch.Node{Home: filepath.Join(n.Network.Home, "node-full"), RPC: "http://" + at(1), API: "http://" + at(2), GRPC: at(3)}
	for _, folder := range []string{"config", "data"} {
		require.NoError(t, os.MkdirAll(filepath.Join(node.Home, folder), 0o700))
	}
	for _, name := range []string{"genesis.json", "config.toml", "app.toml"} {
		text, err := os.ReadFile(filepath.Join(n.Nodes[0].Home, "config", name))
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(node.Home, "config", name), text, 0o600))
	}
	log, err := os.Create(filepath.Join(node.Home, "node.log"))
	require.NoError(t, err)
	cmd := exec.CommandContext(t.Context(), n.Binary, "start", "--home", node.Home, "--log_no_color", "--p2p.persistent_peers", n.Nodes[0].P2P,
		"--p2p.laddr", "tcp://"+at(0), "--rpc.laddr", "tcp://"+at(1), "--api.address", "tcp://"+at(2), "--grpc.address", at(3))
	cmd.Stdout, cmd.Stderr = log, log
	require.NoError(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Wait(), log.Close() })
	until(t, func() error {
		status, err := rpc.NewNode(node.RPC).Status(t.Context())
		if err == nil && status.CatchingUp {
			err = errors.New("the full node is catching up")
		}
		return err
	})
	return node
}

func (c *steppedChain) signal(t *testing.T, signal syscall.Signal) {
	require.Positive(t, c.Nodes[1].PID)
	require.NoError(t, syscall.Kill(c.Nodes[1].PID, signal))
}

// notVoted matches a consensus state in which a node has not prevoted at its height.
var notVoted = regexp.MustCompile(`"height/round/step":\s*"(\d+)/0/[123]"`)

// freeze stops the second validator at a moment when the first has not voted. No
// precommit can be on its way then.
func (c *steppedChain) freeze(t *testing.T) {
	t.Helper()
	var next string
	until(t, func() error {
		c.signal(t, syscall.SIGSTOP)
		match := notVoted.FindStringSubmatch(get(t, c.served[0].RPC+"/consensus_state"))
		if match == nil {
			c.signal(t, syscall.SIGCONT)
			return errors.New("the validator is always voting")
		}
		next = match[1]
		return nil
	})
	until(t, func() error {
		if !strings.Contains(get(t, c.served[1].RPC+"/consensus_state"), `"`+next+"/") {
			return errors.New("the full node is behind")
		}
		return nil
	})
	_, err := fmt.Sscan(next, &c.frozenAt)
	require.NoError(t, err)
	c.frozenAt--
}

// advance makes blocks until all that can run has run, and can be looked up.
func (c *steppedChain) advance(t *testing.T, awaitAnswers func()) {
	t.Helper()
	c.signal(t, syscall.SIGCONT)
	awaitAnswers()
	for _, e := range c.served {
		until(t, func() error { return c.drained(t, e) })
	}
	// The index takes blocks in order, each before its transactions.
	after := c.height(t) + 1
	for _, e := range c.served {
		until(t, func() error {
			if e.call("block_search", rpc.Params{"query": fmt.Sprint("block.height=", after)})["result.total_count"] != "1" {
				return fmt.Errorf("block %d is not in the index", after)
			}
			return nil
		})
	}
	c.freeze(t)
}

func (c *steppedChain) drained(t *testing.T, e *endpoint) error {
	if c.stock {
		if total := e.call("num_unconfirmed_txs", rpc.Params{})["result.total"]; total != "0" {
			return fmt.Errorf("%s transactions are pending", total)
		}
		return nil
	}
	res, err := types.NewMempoolClient(e.grpc).Pending(t.Context(), &types.PendingRequest{})
	for _, tx := range res.GetTxs() {
		if tx.State != "waiting" {
			return fmt.Errorf("%s is %s: %s", tx.Hash, tx.State, tx.Reason)
		}
	}
	return err
}
