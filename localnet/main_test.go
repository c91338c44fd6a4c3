package localnet_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/internal/client/load"
	"github.com/fairorder/fairchain/internal/client/rpc"
)

// patience bounds each wait. It is far above the usual, for busy machines.
const patience = 2 * time.Minute

var buildDir string

func TestMain(m *testing.M) {
	code := m.Run()
	_ = os.RemoveAll(buildDir)
	os.Exit(code)
}

// build makes the binary once, unless FAIRCHAIND names one.
var build = sync.OnceValues(func() (binary string, err error) {
	if given := os.Getenv("FAIRCHAIND"); given != "" {
		return filepath.Abs(given)
	}
	if buildDir, err = os.MkdirTemp("", "fairchain-test-"); err != nil {
		return "", err
	}
	binary = filepath.Join(buildDir, "fairchaind")
	if out, err := exec.Command("go", "build", "-ldflags", "-s -w", "-o", binary, "../cmd/fairchaind").CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, out)
	}
	return binary, nil
})

// network is a localnet of real processes, driven as a user would drive it.
type network struct {
	launch.Network
	launch.Status
	client *rpc.Client // the honest nodes
}

func newHome(t *testing.T) launch.Network {
	t.Helper()
	if testing.Short() {
		t.Skip("it runs real processes")
	}
	binary, err := build()
	require.NoError(t, err)
	home := launch.Network{Binary: binary, Home: filepath.Join(t.TempDir(), "a home")}
	t.Cleanup(func() {
		require.NoError(t, home.Do(context.Background(), nil, "down"))
		if t.Failed() {
			showLogs(t, home.Home)
		}
	})
	return home
}

func start(t *testing.T, flags ...string) *network {
	t.Helper()
	return startIn(t, newHome(t), flags...)
}

func startIn(t *testing.T, home launch.Network, flags ...string) *network {
	t.Helper()
	n := &network{Network: home}
	status, stop, err := n.Start(t.Context(), flags...)
	require.NoError(t, err)
	t.Cleanup(stop)
	n.Status = status
	n.client, err = rpc.Dial(t.Context(), status.HonestRPCs()...)
	require.NoError(t, err)
	return n
}

func showLogs(t *testing.T, home string) {
	t.Helper()
	troubles := regexp.MustCompile(`(?m)^.*(ERR|WRN|panic).*$`)
	logs, _ := filepath.Glob(filepath.Join(home, "node*", "node.log"))
	for _, path := range logs {
		text, _ := os.ReadFile(path)
		lines := troubles.FindAll(text, -1)
		for _, line := range lines[max(0, len(lines)-10):] {
			t.Logf("%s: %.400s", filepath.Base(filepath.Dir(path)), line)
		}
	}
}

func (n *network) do(t *testing.T, result any, args ...string) {
	t.Helper()
	require.NoError(t, n.Do(t.Context(), result, args...))
}

func (n *network) account(t *testing.T, index int) *rpc.Account {
	t.Helper()
	account, err := rpc.FromMnemonic(n.Accounts[index].Mnemonic, "")
	require.NoError(t, err)
	require.NoError(t, n.client.Lookup(t.Context(), account))
	return account
}

// tally is the part of load's JSON that the tests read.
type tally struct {
	Sent, Accepted, Ran, Lost int
	Reasons                   map[string]int
}

// load sends count transactions, and requires that each ran once and succeeded.
func (n *network) load(t *testing.T, count int, flags ...string) {
	t.Helper()
	var got tally
	args := append([]string{"load", "--count", fmt.Sprint(count), "--drain", patience.String()}, flags...)
	err := n.Do(t.Context(), &got, args...)
	require.NoError(t, err, "%+v", got)
	require.Equal(t, count, got.Ran, "%+v", got)
}

// keepLoad sends to some nodes until finish is called, which requires that
// everything accepted ran once and succeeded.
func (n *network) keepLoad(t *testing.T, options load.Options, nodes ...*rpc.Node) (finish func() load.Report) {
	t.Helper()
	stop, sending := make(chan struct{}), make(chan struct{})
	var report load.Report
	var err error
	var running sync.WaitGroup
	payer, started := n.account(t, len(n.Accounts)-1), sync.OnceFunc(func() { close(sending) })
	options.Stop, options.Drain, options.Started = stop, patience, started
	running.Go(func() {
		defer started()
		report, err = load.Run(t.Context(), &rpc.Client{Signer: n.client.Signer, Nodes: nodes}, payer, n.Denom, options)
	})
	t.Cleanup(running.Wait)
	<-sending
	return func() load.Report {
		close(stop)
		running.Wait()
		require.NoError(t, err)
		require.NoError(t, report.Err(), "%v %v", report.Reasons, report.LostHashes)
		return report
	}
}

func until(t *testing.T, try func() error) {
	t.Helper()
	require.NoError(t, rpc.Until(t.Context(), patience, try))
}

func (n *network) height(t *testing.T) int64 {
	t.Helper()
	height, err := n.client.Height(t.Context())
	require.NoError(t, err)
	return height
}

// awaitHeight allows the whole patience for each block, so that only a halt fails it.
func awaitHeight(t *testing.T, address string, height int64) {
	t.Helper()
	node := rpc.NewNode(address)
	for next := int64(0); next < height; {
		reached, _ := node.Executed(t.Context()) // zero while the node is down
		next = min(max(reached, next)+1, height)
		require.NoError(t, node.AwaitExecuted(t.Context(), next, patience))
	}
}

func writeConfig(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "config.yml")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// configOf writes a config with rich accounts, of which the first are validators
// with these stakes in millions. Each validator also gets the keys in overrides.
func configOf(t *testing.T, stakes []int, overrides, genesis string) string {
	t.Helper()
	text := "accounts:\n"
	for i := range len(stakes) + 3 {
		text += fmt.Sprintf("  - {name: a%d, coins: [1000000000000ufair]}\n", i)
	}
	text += "validators:\n"
	for i, stake := range stakes {
		text += fmt.Sprintf("  - {name: a%d, bonded: %d000000ufair, %s}\n", i, stake, overrides)
	}
	return writeConfig(t, text+"genesis: {"+genesis+"}\n")
}
