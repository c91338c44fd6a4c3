package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/internal/testrig/selfnet"
	"github.com/fairorder/fairchain/localnet"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/sequencer/types"
)

// This binary is also the nodes and the ledgers.
func TestMain(m *testing.M) {
	selfnet.Serve(localnet.Command(), command())
	m.Run()
}

type line struct {
	Hash      string
	Height    int64
	Positions map[string]uint64
	State     map[string]any
}

// start runs a ledger as a process, and returns what reads its first lines.
func start(ctx context.Context, t *testing.T, name, node string, trust wallet.Trust) func(count int) []line {
	cmd := exec.CommandContext(ctx, os.Args[0], "ledgers", name, "--node", node, fmt.Sprint("--trust-height=", trust.Height), fmt.Sprintf("--trust-hash=%X", trust.Hash))
	cmd.Stderr = t.Output()
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	return func(count int) []line {
		lines, decoder := make([]line, count), json.NewDecoder(out)
		for i := range lines {
			require.NoError(t, decoder.Decode(&lines[i]))
		}
		return lines
	}
}

func TestEachPairAgreesAndASharedMessageHasOnePlace(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs real processes")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	// Under shuffle nobody can tell the order from how the messages were sent.
	net, stop, err := selfnet.Start(ctx, "--validators=2", "--shuffle")
	require.NoError(t, err)
	t.Cleanup(stop)
	client, err := rpc.Dial(ctx, net.HonestRPCs()...)
	require.NoError(t, err)
	trust, err := wallet.TrustNode(ctx, net.Nodes[0].RPC)
	require.NoError(t, err)
	early := map[string]func(int) []line{}
	for name := range ledgers {
		early[name] = start(ctx, t, name, net.Nodes[0].RPC, trust)
	}

	// Each sender can afford one of its two payments, and all want the same names.
	const senders = 4
	var txs [][]byte
	for i := range senders {
		sender, err := rpc.FromMnemonic(net.Accounts[i].Mnemonic, "")
		require.NoError(t, err)
		require.NoError(t, client.Lookup(ctx, sender))
		for data, namespaces := range map[string][]string{
			"pay shop 60": {"coins"}, "claim moon": {"names"}, "pay registry 70\nclaim sun": {"coins", "names"},
		} {
			msg := &types.MsgSubmit{Sender: sender.Address.String(), Namespaces: namespaces, Data: []byte(data)}
			tx, err := client.Sign(sender, rpc.Draft{Msgs: []sdk.Msg{msg}, Unordered: true})
			require.NoError(t, err)
			txs = append(txs, tx)
		}
	}
	require.NoError(t, client.Run(ctx, txs...))

	// The second of each pair starts late, on the other node.
	shared, state := map[string][]line{}, map[string]map[string]any{}
	for name := range ledgers {
		lines := early[name](2 * senders)
		require.Equal(t, lines, start(ctx, t, name, net.Nodes[1].RPC, trust)(2*senders))
		state[name] = lines[len(lines)-1].State
		for i := range lines {
			require.Equal(t, uint64(i), lines[i].Positions[name])
			lines[i].State = nil
		}
		shared[name] = slices.DeleteFunc(lines, func(l line) bool { return len(l.Positions) == 1 })
	}
	require.Len(t, shared["coins"], senders)
	require.Equal(t, shared["coins"], shared["names"])
	require.Len(t, state["names"], 2)
	for _, sender := range net.Accounts[:senders] {
		require.Contains(t, []any{40.0, 30.0}, state["coins"][sender.Address])
	}
}
