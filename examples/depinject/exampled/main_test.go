package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// "make compat" runs these tests in a module of their own, so they use nothing internal.

const asBinary = "EXAMPLED_TEST_BINARY"

func TestMain(m *testing.M) {
	if os.Getenv(asBinary) != "" {
		main()
		return
	}
	m.Run()
}

type network struct {
	t          *testing.T
	user, home string
	Nodes      []struct{ Home, RPC string }
	Accounts   []struct{ Name, Address string }
}

func (n *network) try(args ...string) ([]byte, error) {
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

// run reads a command's JSON into result.
func (n *network) run(result any, args ...string) {
	n.t.Helper()
	out, err := n.try(append(args, "--output", "json")...)
	require.NoError(n.t, err)
	require.NoError(n.t, json.Unmarshal(out, result), "%s", out)
}

// save writes what a command prints to a new file.
func (n *network) save(args ...string) string {
	n.t.Helper()
	out, err := n.try(args...)
	require.NoError(n.t, err)
	file := filepath.Join(n.t.TempDir(), "tx.json")
	require.NoError(n.t, os.WriteFile(file, out, 0o600))
	return file
}

func up(t *testing.T, flags ...string) *network {
	t.Helper()
	if testing.Short() {
		t.Skip("it starts real processes")
	}
	t.Parallel()
	n := &network{t: t, user: t.TempDir(), home: filepath.Join(t.TempDir(), "net")}
	t.Cleanup(func() { _, _ = n.try("localnet", "down", "--home", n.home) })
	var err error
	for range 5 {
		port := strconv.Itoa(28000 + 50*rand.IntN(20))
		_, err = n.try(append([]string{"localnet", "up", "--detach", "--home", n.home, "--base-port", port}, flags...)...)
		if err == nil || !strings.Contains(err.Error(), "in use") {
			break
		}
	}
	require.NoError(t, err)
	n.run(n, "localnet", "status", "--home", n.home)
	require.Len(t, n.Nodes, 4)
	require.True(t, strings.HasPrefix(n.Accounts[0].Address, "cosmos1"), "the chain keeps its own prefix")
	return n
}

func (n *network) verified() (transactions int) {
	n.t.Helper()
	var report struct{ Transactions int }
	n.run(&report, "verify", "--node", n.Nodes[0].RPC)
	return report.Transactions
}

type raceResult struct {
	Sealed       bool
	AttackerWins int `json:"attacker_wins"`
	VictimWins   int `json:"victim_wins"`
	ByArrival    map[string]struct {
		Races        int
		AttackerWins int `json:"attacker_wins"`
	} `json:"by_arrival"`
}

const races = 12

func (n *network) race() (result raceResult) {
	n.t.Helper()
	n.run(&result, "localnet", "race", "--home", n.home, "--races", strconv.Itoa(races))
	require.Equal(n.t, races, result.AttackerWins+result.VictimWins)
	return result
}

func TestAFrontRunnerLosesUnderMedian(t *testing.T) {
	n := up(t, "--byzantine", "node3=frontrun")
	_, err := n.try("localnet", "race", "--home", n.home, "--market")
	require.ErrorContains(t, err, "this race needs x/swap")
	covered := n.race().ByArrival["covered"]
	require.NotZero(t, covered.Races)
	require.Zero(t, covered.AttackerWins)
	require.GreaterOrEqual(t, n.verified(), races)
}

func TestSealedTransactionsRunBesideAFaultyValidator(t *testing.T) {
	n := up(t, "--blind", "--byzantine", "node3=garbage")
	require.True(t, n.race().Sealed)

	as := func(args ...string) []string { return append(args, "--home", n.Nodes[0].Home, "--from", "erin") }
	unsigned := n.save(as("tx", "bank", "send", "erin", n.Accounts[0].Address, "5stake", "--generate-only")...)
	var sent struct {
		Inner string `json:"inner_txhash"`
	}
	n.run(&sent, as("tx", "fairorder", "seal", n.save(as("tx", "sign", unsigned)...), "--yes")...)
	var explained struct {
		Status string
		Code   int
	}
	require.Eventually(t, func() bool {
		out, err := n.try("query", "fairorder", "tx", sent.Inner, "--home", n.Nodes[0].Home, "--output", "json")
		return err == nil && json.Unmarshal(out, &explained) == nil && explained.Status == "run"
	}, 2*time.Minute, 500*time.Millisecond)
	require.Zero(t, explained.Code)
	require.Greater(t, n.verified(), races)
}
