package localnet_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"cosmossdk.io/math"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/internal/client/load"
	"github.com/fairorder/fairchain/internal/client/rpc"
)

const snapshots = "app: {state-sync: {snapshot-interval: 20, snapshot-keep-recent: 5}}"

// TestCase19_NewValidatorsJoin does what an operator would, with the plain init
// and start commands, on a chain under load with every feature on.
func TestCase19_NewValidatorsJoin(t *testing.T) {
	soakLength(t)
	n := start(t, "--config", configOf(t, []int{100, 100, 100}, snapshots, ""), "--shuffle", "--blind")
	finish := n.keepLoad(t, load.Options{Sealed: true, Rate: 5}, n.client.Nodes...)
	awaitHeight(t, n.Nodes[0].RPC, 25)

	// Each is large enough to break the live key's bounds, so a new key follows at once.
	stakes := []int64{100_000_000, 300_000_000}
	for i, stateSync := range []bool{false, true} {
		node := n.join(t, stateSync)
		awaitHeight(t, node.RPC, n.height(t))
		_, err := rpc.NewNode(node.RPC).Block(t.Context(), 2)
		require.Equal(t, stateSync, err != nil, "only a state-synced node lacks the early blocks")

		node.Consensus = n.bond(t, node, n.account(t, 3+i), stakes[i])
		n.Nodes = append(n.Nodes, node)
		n.awaitShareholders(t, len(n.Nodes))
		n.awaitProposal(t, node)
	}

	finish()
	// Without these two, a block needs the votes of both newcomers.
	n.do(t, nil, "stop", "node1", "node2")
	n.load(t, 20, "--sealed")
	n.do(t, nil, "start", "node1", "node2")
	n.audit(t)
}

func (n *network) join(t *testing.T, stateSync bool) launch.Node {
	t.Helper()
	base := freeBasePort(t)
	name := fmt.Sprintf("node%d", len(n.Nodes))
	node := launch.Node{Name: name, Home: filepath.Join(n.Network.Home, name), RPC: fmt.Sprintf("http://127.0.0.1:%d", base+1)}
	_, err := n.Run(t.Context(), "init", name, "--chain-id", n.ChainID, "--home", node.Home)
	require.NoError(t, err)
	genesis, err := os.ReadFile(filepath.Join(n.Nodes[0].Home, "config", "genesis.json"))
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(node.Home, "config", "genesis.json"), genesis, 0o600))

	settings := fmt.Sprintf(`
[rpc]
laddr = "tcp://127.0.0.1:%d"
[p2p]
laddr = "tcp://127.0.0.1:%d"
persistent_peers = "%s,%s,%s"
pex = false
addr_book_strict = false
allow_duplicate_ip = true
`, base+1, base, n.Nodes[0].P2P, n.Nodes[1].P2P, n.Nodes[2].P2P)
	if stateSync {
		trusted, err := n.client.Block(t.Context(), 10)
		require.NoError(t, err)
		settings += fmt.Sprintf("[statesync]\nenable = true\nrpc_servers = %q\ntrust_height = 10\ntrust_hash = %q\ndiscovery_time = \"5s\"\n",
			strings.Join(n.HonestRPCs()[:2], ","), trusted.Hash)
	}
	require.NoError(t, os.WriteFile(filepath.Join(node.Home, "config", "config.toml"), []byte(settings), 0o600))

	log, err := os.Create(filepath.Join(node.Home, "node.log"))
	require.NoError(t, err)
	cmd := exec.CommandContext(t.Context(), n.Binary, "start", "--home", node.Home, "--grpc.enable=false", "--log_no_color")
	cmd.Stdout, cmd.Stderr = log, log
	require.NoError(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Wait(), log.Close() })
	return node
}

// bond makes the node a validator, and returns its consensus address.
func (n *network) bond(t *testing.T, node launch.Node, operator *rpc.Account, stake int64) string {
	t.Helper()
	shown, err := n.Run(t.Context(), "comet", "show-validator", "--home", node.Home)
	require.NoError(t, err)
	var key cryptotypes.PubKey
	require.NoError(t, app.NewEncoding().Codec.UnmarshalInterfaceJSON(shown, &key))

	rate := math.LegacyNewDecWithPrec(1, 1)
	create, err := stakingtypes.NewMsgCreateValidator(sdk.ValAddress(operator.Address).String(), key, sdk.NewInt64Coin(n.Denom, stake),
		stakingtypes.Description{Moniker: node.Name}, stakingtypes.NewCommissionRates(rate, rate, rate), math.OneInt())
	require.NoError(t, err)
	tx, err := n.client.Sign(operator, rpc.Draft{Msgs: []sdk.Msg{create}, Gas: 500_000, Sequence: operator.Sequence})
	require.NoError(t, err)
	require.NoError(t, n.client.Run(t.Context(), tx))
	return key.Address().String()
}

func (n *network) awaitProposal(t *testing.T, node launch.Node) {
	t.Helper()
	until(t, func() error {
		block, err := n.client.Block(t.Context(), n.height(t))
		if err == nil && block.Proposer != node.Consensus {
			err = fmt.Errorf("%s has made no block", node.Name)
		}
		return err
	})
}
