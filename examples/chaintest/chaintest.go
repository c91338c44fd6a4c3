// Package chaintest runs an example's binary as its user would, on a localnet of real
// processes. The test binary plays that binary, so it is linked only once.
package chaintest

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const asBinary = "CHAINTEST_AS_BINARY"

// Main is the whole TestMain of a package whose main function is given.
func Main(m *testing.M, main func()) {
	if os.Getenv(asBinary) != "" {
		main()
		return
	}
	m.Run()
}

// Network is a running localnet, with what `localnet status` says of it.
type Network struct {
	Home     string `json:"-"`
	Nodes    []struct{ Home, RPC string }
	Accounts []struct{ Name, Address string }
	user     string
}

// Up starts four validators, with more flags of `localnet up`, until the test ends.
func Up(t *testing.T, flags ...string) *Network {
	t.Helper()
	if testing.Short() {
		t.Skip("it starts real processes")
	}
	n := &Network{user: t.TempDir(), Home: filepath.Join(t.TempDir(), "net")}
	t.Cleanup(func() { _, _ = n.Try("localnet", "down", "--home", n.Home) })
	var err error
	for range 5 {
		port := strconv.Itoa(28000 + 50*rand.IntN(20))
		_, err = n.Try(append([]string{"localnet", "up", "--detach", "--home", n.Home, "--base-port", port}, flags...)...)
		if err == nil || !strings.Contains(err.Error(), "in use") {
			break
		}
	}
	require.NoError(t, err)
	n.Run(t, n, "localnet", "status", "--home", n.Home)
	require.Len(t, n.Nodes, 4)
	return n
}

// Try runs the binary and returns what it prints. An error holds its standard error.
func (n *Network) Try(args ...string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(context.Background(), 4*time.Minute)
	defer cancel()
	binary, err := os.Executable()
	if err != nil {
		return nil, err
	}
	var complaints bytes.Buffer
	cmd := exec.CommandContext(ctx, binary, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), asBinary+"=1", "HOME="+n.user), &complaints
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%q: %w: %s", args, err, &complaints)
	}
	return out, err
}

// Run reads a command's JSON into result.
func (n *Network) Run(t *testing.T, result any, args ...string) {
	t.Helper()
	out, err := n.Try(slices.Concat(args, []string{"--output", "json"})...)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(out, result), "%s", out)
}

// Save writes what a command prints to a new file.
func (n *Network) Save(t *testing.T, args ...string) string {
	t.Helper()
	out, err := n.Try(args...)
	require.NoError(t, err)
	file := filepath.Join(t.TempDir(), "tx.json")
	require.NoError(t, os.WriteFile(file, out, 0o600))
	return file
}

// As adds the flags that sign with an account and send to the first node.
func (n *Network) As(account string, args ...string) []string {
	return slices.Concat(args, []string{"--home", n.Nodes[0].Home, "--from", account, "--yes"})
}

// Seal sends a signed transaction's file inside a carrier, and returns its own hash.
func (n *Network) Seal(t *testing.T, account, signed string) string {
	t.Helper()
	var sent struct {
		Inner string `json:"inner_txhash"`
	}
	n.Run(t, &sent, n.As(account, "tx", "fairorder", "seal", signed)...)
	return sent.Inner
}

// Outcome is part of what `query fairorder tx` says.
type Outcome struct {
	Status string
	Height int64 `json:",string"`
	Index  int
	Code   int
}

// Await returns once a transaction has run, sealed or not.
func (n *Network) Await(t *testing.T, hash string) (outcome Outcome) {
	t.Helper()
	require.EventuallyWithT(t, func(t *assert.CollectT) {
		out, err := n.Try("query", "fairorder", "tx", hash, "--home", n.Nodes[0].Home, "--output", "json")
		require.NoError(t, err)
		require.NoError(t, json.Unmarshal(out, &outcome))
		require.Equal(t, "run", outcome.Status, "%s", out)
	}, 2*time.Minute, 500*time.Millisecond)
	return outcome
}

// Verified runs `verify` on the whole chain, and returns how many transactions it checked.
func (n *Network) Verified(t *testing.T) int {
	t.Helper()
	var report struct{ Transactions int }
	n.Run(t, &report, "verify", "--node", n.Nodes[0].RPC)
	return report.Transactions
}
