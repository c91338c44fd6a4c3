package home

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/internal/input/netmodel"
	"github.com/fairorder/fairchain/localnet/internal/config"
)

const twoNodes = `
accounts: [{name: a, coins: 200000000stake}, {name: b, coins: 200000000stake}]
validators:
  - {name: a, bonded: 100000000stake}
  - name: b
    bonded: 100000000stake
`

func parse(t *testing.T, text string) *config.Config {
	t.Helper()
	cfg, err := config.Parse("config.yml", text)
	require.NoError(t, err)
	return cfg
}

func onFreePorts(t *testing.T) Options {
	t.Helper()
	base, err := launch.FreeBasePort()
	require.NoError(t, err)
	return Options{BasePort: base}
}

func TestFlagsWinOverTheConfig(t *testing.T) {
	cfg := parse(t, twoNodes+`    config: {rpc: {laddr: "tcp://0.0.0.0:7000"}, mempool: {type: app}}
genesis: {app_state: {fairorder: {params: {arrival_rule: themis, blind: true}}}}`)

	h, summary, err := Build(t.TempDir(), cfg, Options{})
	require.NoError(t, err)
	require.Equal(t, Ports{26656, 26657, 1317, 9090}, h.Nodes[0].Ports)
	require.Equal(t, 7000, h.Nodes[1].Ports.RPC)
	require.Contains(t, summary.Notices[0], "loopback only")
	require.Equal(t, Origin{h.Origin.ConfigDigest, "themis", false, true}, h.Origin)
	requireHolds(t, h.tomlFile(1, "config"), "'tcp://127.0.0.1:7000'", "type = 'app'")

	h, _, err = Build(t.TempDir(), cfg, Options{BasePort: 9000, Rule: "none", Blind: new(false), Mempool: "flood"})
	require.NoError(t, err)
	require.Equal(t, Origin{h.Origin.ConfigDigest, "none", false, false}, h.Origin)
	requireHolds(t, h.tomlFile(1, "config"), "'tcp://127.0.0.1:9011'", "type = 'flood'")
	requireHolds(t, filepath.Join(h.NodeDir(1), "config", "genesis.json"), `"arrival_rule": "none"`, `"bond_denom": "stake"`)
}

func requireHolds(t *testing.T, path string, wants ...string) {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	for _, want := range wants {
		require.Contains(t, string(text), want)
	}
}

func TestABadConfigLeavesTheOldChain(t *testing.T) {
	dir, options := t.TempDir(), onFreePorts(t)
	old, _, err := Create(dir, parse(t, twoNodes), options)
	require.NoError(t, err)
	for addition, want := range map[string]string{
		"genesis: {app_state: {fairorder: {params: {arrival_rule: fifo}}}}": "arrival_rule",
		"genesis: {app_state: {staking: {params: {bond_denom: other}}}}":    "genesis is not valid",
		"genesis: {app_state: {gov: {params: {voting_perod: 1s}}}}":         `line 7: unknown key "voting_perod"`,
		"    config: {mempool: {type: heap}}":                               `the config section of validator "b"`,
		"    app: {minimum-gas-prices: cheap}":                              `the app section of validator "b"`,
	} {
		_, _, err := Create(dir, parse(t, twoNodes+addition), options)
		require.ErrorContains(t, err, want)
	}
	kept, err := Open(dir)
	require.NoError(t, err)
	require.Equal(t, old, kept)
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Len(t, entries, 3)
}

func TestOnlyOurFilesAreErased(t *testing.T) {
	dir, options := t.TempDir(), onFreePorts(t)
	mine := filepath.Join(dir, "node0")
	require.NoError(t, os.Mkdir(mine, 0o700))
	_, _, err := Create(dir, parse(t, twoNodes), options)
	require.ErrorContains(t, err, "was not made by the localnet")

	// A name like a node's is still not one of this network's.
	other := filepath.Join(dir, "node7")
	require.NoError(t, os.Remove(mine))
	_, _, err = Create(dir, parse(t, twoNodes), options)
	require.NoError(t, err)
	require.NoError(t, os.Mkdir(other, 0o700))
	options.Validators = 1
	_, _, err = Create(dir, parse(t, twoNodes), options)
	require.NoError(t, err)
	require.DirExists(t, other)
	require.NoDirExists(t, filepath.Join(dir, "node1"))
}

func TestResumeKeepsWhatIsNotGiven(t *testing.T) {
	dir, options := t.TempDir(), onFreePorts(t)
	options.Byzantine, options.Latency = map[string]string{"node1": "lie"}, new(netmodel.Uniform(time.Second))
	h, _, err := Create(dir, parse(t, twoNodes), options)
	require.NoError(t, err)

	require.NoError(t, h.Resume(parse(t, "# the same\n"+twoNodes), Options{Validators: 2, Rule: "median"}))
	require.Equal(t, "lie", h.Nodes[1].Byzantine)
	require.Equal(t, time.Second, h.Nodes[0].DelayTo(1))
	require.ErrorContains(t, h.Resume(parse(t, twoNodes+"genesis: {chain_id: x}"), Options{}), "another --config")

	require.NoError(t, h.Resume(nil, Options{Byzantine: map[string]string{"node1": Honest}, Latency: &netmodel.Latency{}}))
	h, err = Open(dir)
	require.NoError(t, err)
	require.Len(t, h.HonestRPCs(), 2)
	require.Zero(t, h.Nodes[0].DelayTo(1))
}

func TestALaterVersionIsLeftAlone(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, manifestFile), []byte(`{"nodes": "changed", "version": 2}`), 0o600))
	_, err := Open(dir)
	require.ErrorIs(t, err, ErrNewer)
}
