package home

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	dbm "github.com/cosmos/cosmos-db"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/internal/input/netmodel"
	"github.com/fairorder/fairchain/internal/server"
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

func reference() Chain {
	enc := app.NewEncoding()
	return Chain{
		Client: client.Context{}.WithCodec(enc.Codec).WithTxConfig(enc.TxConfig), Modules: enc.Basics, Consensus: app.DefaultConsensusParams,
		NewApp: server.SDKCreator(func(logger log.Logger, db dbm.DB, opts servertypes.AppOptions) (servertypes.Application, error) {
			return app.New(logger, db, app.ConfigFrom(opts))
		}),
	}
}

func onFreePorts(t *testing.T) Options {
	t.Helper()
	base, err := launch.FreeBasePort()
	require.NoError(t, err)
	return Options{Chain: reference(), BasePort: base}
}

func TestATriedGenesisIsNotStartedAgain(t *testing.T) {
	options := Options{Chain: reference()}
	options.Chain.NewApp = server.SDKCreator(func(log.Logger, dbm.DB, servertypes.AppOptions) (servertypes.Application, error) {
		panic("its globals are set already")
	})
	_, _, err := Build(t.TempDir(), parse(t, twoNodes), options)
	require.ErrorContains(t, err, "set already")
	options.Tried = true
	_, _, err = Build(t.TempDir(), parse(t, twoNodes), options)
	require.NoError(t, err)
}

func TestFlagsWinOverTheConfig(t *testing.T) {
	cfg := parse(t, twoNodes+`    config: {rpc: {laddr: "tcp://0.0.0.0:7000"}, mempool: {type: app}}
genesis: {app_state: {fairorder: {params: {arrival_rule: themis, blind: true}}}}`)

	h, summary, err := Build(t.TempDir(), cfg, Options{Chain: reference()})
	require.NoError(t, err)
	require.Equal(t, Ports{26656, 26657, 1317, 9090}, h.Nodes[0].Ports)
	require.Equal(t, 7000, h.Nodes[1].Ports.RPC)
	require.Contains(t, summary.Notices[0], "loopback only")
	require.Equal(t, Origin{h.Origin.ConfigDigest, "themis", false, true}, h.Origin)
	requireHolds(t, h.tomlFile(1, "config"), "'tcp://127.0.0.1:7000'", "type = 'app'")

	h, _, err = Build(t.TempDir(), cfg, Options{Chain: reference(), BasePort: 9000, Rule: "none", Blind: new(false), Mempool: "flood"})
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

func TestErrorsFromTheChainNameTheLineAndKey(t *testing.T) {
	const fine = "genesis:\n  chain_id: x\n  app_state:\n    gov: {params: {voting_period: 5s, expedited_voting_period: 2s}}\n"
	for addition, want := range map[string]string{
		fine + "    distribution: {params: {community_tax: 2}}\n    mint: {params: {goal_bonded: 0.5}}": "line 11: genesis.app_state.distribution.params.community_tax: ",
		fine + "    fairorder: {policy: {congestion_blocks: 20, jail_missed_percent: 100}}":             "line 11: genesis.app_state.fairorder.policy.jail_missed_percent: ",
		fine + "    fairorder: {policy: {classes: [{type_url: /a.B, delay: 5}]}}":                       `line 11: unknown key "delay"`,
		fine + "    fairorder: {policy: {classes: [{type_url: /a.B, delay_ms: 5}]}}":                    "no such message",
		fine + "    fairorder: {policy: {congestion: 20}}":                                              `line 11: unknown key "congestion"`,
		fine + "    bank: {send_enabled: [{denon: x}]}":                                                 "line 11: genesis.app_state.bank.send_enabled: ",

		"    config:\n      moniker: m\n      p2p: {send_rate: -1}": "line 9: config.p2p.send_rate: ",
		"    config: {log_level: loud}":                             "line 7: config.log_level: ",
		"    app: {mempool: {max-txs: 0}}":                          "line 7: app.mempool.max-txs: ",
		"genesis: {consensus: {params: {block: {max_gas: 10}}}}":    "max_gas: the config's genesis is not valid: failed to execute a validator's gentx: ",
		"    app: {pruning: some}":                                  "line 7: app.pruning: ",
		"    client: {keyring-backend: safe}":                       "line 7: client.keyring-backend: ",
		"    app: {grpc: {address: 'localhost:9090'}}":              "node1's gRPC (app.grpc.address)",
	} {
		_, _, err := Build(t.TempDir(), parse(t, twoNodes+addition), Options{Chain: reference()})
		require.ErrorContains(t, err, want)
	}
	_, _, err := Build(t.TempDir(), parse(t, strings.Replace(twoNodes, "}]", "}, {name: c, address: cosmos1x}]", 1)), Options{Chain: reference()})
	require.ErrorContains(t, err, `line 2: account "c"`)
}

func TestThePolicyIsSetAndRetiredKeysAreNamed(t *testing.T) {
	h, summary, err := Build(t.TempDir(), parse(t, twoNodes+`genesis:
  app_state:
    fairorder: {policy: {Congestion-Blocks: 20, no_early_opening: yes, classes: [{Type-URL: /cosmos.bank.v1beta1.MsgSend, delayMs: "500", sealed_only: yes}]}}
    gov: {voting_params: {voting_period: 10s}}
    distribution: {params: {base_proposer_reward: 0.01}}`), Options{Chain: reference()})
	require.NoError(t, err)
	requireHolds(t, filepath.Join(h.NodeDir(1), "config", "genesis.json"), `"congestion_blocks": 20`, `"no_early_opening": true`, `"delay_ms": 500`, `"sealed_only": true`)
	require.Len(t, summary.Notices, 2)
	require.Regexp(t, `line 10: .*gov.voting_params.voting_period.* as genesis.app_state.gov.params.voting_period$`, summary.Notices[0])
	require.Regexp(t, `line 11: .*base_proposer_reward, so it is ignored`, summary.Notices[1])
}

func TestCase60_ValidatorsNeedNoAccounts(t *testing.T) {
	cfg := parse(t, twoNodes+"  - {name: validator1, bonded: 200000000stake}\n  - {name: validator2, bonded: 100000000stake}")
	h, _, err := Build(t.TempDir(), cfg, Options{Chain: reference()}) // which starts the chain in memory
	require.NoError(t, err)
	require.Len(t, h.Nodes, 4)
	require.Len(t, cfg.Notices, 2)
	requireHolds(t, filepath.Join(h.NodeDir(2), "config", "genesis.json"), h.Accounts[2].Address, `"400000000"`)
	require.FileExists(t, filepath.Join(h.NodeDir(0), "keyring-test", "validator2.info"))
}

func TestAHomeOfRelease1ThatNeverRanNeedsNoUpgrade(t *testing.T) {
	h, _, err := Create(t.TempDir(), parse(t, twoNodes), onFreePorts(t))
	require.NoError(t, err)
	h.Version = 1
	require.NoError(t, h.Resume(nil, Options{Chain: reference()}))
	h, err = Open(h.Dir)
	require.NoError(t, err)
	require.Zero(t, h.UpgradeHeight())
}

// Otherwise up --config would refuse to resume a home of release 1.
func TestAConfigKeepsItsDigest(t *testing.T) {
	text := "accounts:\n"
	for _, name := range []string{"a", "b", "c", "sender", "sink"} {
		text += "  - {name: " + name + ", coins: [1000000000ufair]}\n"
	}
	text += `validators: [{name: a, bonded: 40000000ufair}, {name: b, bonded: 40000000ufair}, {name: c, bonded: 10000000ufair}]
genesis: {app_state: {gov: {params: {voting_period: 8s, expedited_voting_period: 4s}}}}`
	require.Equal(t, "4ca1be9ed673058ddd0a5437d7201ddd6e20e0c762bbfaa6d472412049783cb9", digest(parse(t, text)))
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

	require.NoError(t, h.Resume(parse(t, "# the same\n"+twoNodes), Options{Chain: reference(), Validators: 2, Rule: "median"}))
	require.Equal(t, "lie", h.Nodes[1].Byzantine)
	require.Equal(t, time.Second, h.Nodes[0].DelayTo(1))
	require.ErrorContains(t, h.Resume(parse(t, twoNodes+"genesis: {chain_id: x}"), Options{Chain: reference()}), "another --config")

	require.NoError(t, h.Resume(nil, Options{Chain: reference(), Byzantine: map[string]string{"node1": Honest}, Latency: &netmodel.Latency{}}))
	h, err = Open(dir)
	require.NoError(t, err)
	require.Len(t, h.HonestRPCs(), 2)
	require.Zero(t, h.Nodes[0].DelayTo(1))
}

func TestALaterVersionIsLeftAlone(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, manifestFile), []byte(`{"nodes": "changed", "version": 3}`), 0o600))
	_, err := Open(dir)
	require.ErrorIs(t, err, ErrNewer)
}
