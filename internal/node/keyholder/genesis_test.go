package keyholder

import (
	"encoding/json"
	"flag"
	"os"
	"testing"

	"github.com/cosmos/cosmos-sdk/codec"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/consensus/keys"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

var (
	update    = flag.Bool("update", false, "write the fixtures again; only a new format version should need it")
	jsonCodec = codec.NewProtoCodec(codectypes.NewInterfaceRegistry())
)

func (n *net) export() []byte {
	genesis, err := n.store.ExportGenesis(n.ctx)
	require.NoError(n.t, err)
	return jsonCodec.MustMarshalJSON(&genesis)
}

// startFrom gives the nodes a new chain, as InitChain would.
func (n *net) startFrom(exported []byte, initialHeight int64) {
	var genesis types.KeysGenesis
	jsonCodec.MustUnmarshalJSON(exported, &genesis)
	n.resetState(initialHeight)
	require.NoError(n.t, n.store.InitGenesis(n.ctx, genesis))
}

func TestKeysSurviveAnExport(t *testing.T) {
	n := keyedNet(t)
	n.nodes[0].power = 100
	lock := n.lock(n.seal("queued"))
	n.runToKey(2)
	n.nodes[0].power = 10
	n.runToPhase(types.KeyPhase_KEY_PHASE_DEAL)
	before := n.query()

	n.startFrom(n.export(), n.ctx.BlockHeight()+1)
	n.ctx = n.ctx.WithChainID("keys-2")
	require.Equal(t, before.Key, n.query().Key)
	require.Equal(t, before.OldKeys, n.query().OldKeys)
	opened, ok := n.open(lock, n.shares(lock, n.nodes...))
	require.True(t, ok)
	require.Equal(t, "queued", string(opened.Plaintexts[0]))
	require.True(t, n.opens(n.nodes...))
	n.runToKey(4)
}

func TestAChainThatGoesBackDoesNotSignItsRoundsAgain(t *testing.T) {
	n := keyedNet(t)
	lock := n.lock(n.seal("queued"))
	n.ctx = n.ctx.WithBlockHeight(0)
	n.startFrom(n.export(), 0)
	require.Nil(t, n.query().Key)
	n.inUse = lock.KeyIDs()
	n.runToKey(2)
	_, ok := n.open(lock, n.shares(lock, n.nodes...))
	require.True(t, ok)
}

func TestValidateGenesis(t *testing.T) {
	require.NoError(t, keys.ValidateGenesis(types.KeysGenesis{}))
	exported := keyedNet(t).export()
	for want, spoil := range map[string]func(g *types.KeysGenesis){
		"out of place":        func(g *types.KeysGenesis) { g.LastId = 0 },
		"ids must rise":       func(g *types.KeysGenesis) { g.Keys = append(g.Keys, g.Keys[0]) },
		"no room":             func(g *types.KeysGenesis) { g.LastId = 1<<64 - 1 },
		"sealing key":         func(g *types.KeysGenesis) { g.Keys[0].SealingKey = nil },
		"beacon key":          func(g *types.KeysGenesis) { g.Keys[0].BeaconKey[95] ^= 1 },
		"status":              func(g *types.KeysGenesis) { g.Keys[0].Status = 0 },
		"no committee":        func(g *types.KeysGenesis) { g.Committees = nil },
		"1 committees for 0":  func(g *types.KeysGenesis) { g.Keys[0].Status = types.KeyStatus_KEY_STATUS_LOST },
		"a threshold of 2":    func(g *types.KeysGenesis) { g.Keys[0].Threshold = 2 },
		"counts of shares":    func(g *types.KeysGenesis) { g.Committees[0].Members[0].Shares++ },
		"unnamed or repeated": func(g *types.KeysGenesis) { g.Committees[0].Members[0] = g.Committees[0].Members[1] },
		"another key's":       func(g *types.KeysGenesis) { g.Keys[0].SealingKey[0] ^= 0x20 },
		"2 keys are live": func(g *types.KeysGenesis) {
			g.Keys, g.Committees = append(g.Keys, g.Keys[0]), append(g.Committees, g.Committees[0])
			g.LastId, g.Keys[1].Id, g.Committees[1].KeyId = 2, 2, 2
		},
	} {
		var genesis types.KeysGenesis
		jsonCodec.MustUnmarshalJSON(exported, &genesis)
		require.NoError(t, keys.ValidateGenesis(genesis))
		spoil(&genesis)
		require.ErrorContains(t, keys.ValidateGenesis(genesis), want)
	}
}

// The fixtures were written by the first release. Every later one must read them.
func TestStoredFormatsStillOpen(t *testing.T) {
	const dir = "testdata/v1/"
	var stored struct {
		Lock   keys.Lock
		Shares [][]byte
		Proof  []byte
	}
	n := newNet(t, 1)
	if *update {
		n.runToKey(1)
		stored.Lock = n.lock(n.seal("sealed by the first release"))
		shares := n.shares(stored.Lock, n.nodes...)
		stored.Shares = [][]byte{shares[0].Payload}
		stored.Proof, _, _ = n.store.Combine(n.ctx, stored.Lock, shares)
		batch, err := json.MarshalIndent(stored, "", "  ")
		require.NoError(t, err)
		require.NoError(t, os.RemoveAll(dir))
		require.NoError(t, os.CopyFS(dir, os.DirFS(n.nodes[0].dir)))
		require.NoError(t, os.WriteFile(dir+"genesis.json", n.export(), 0o600))
		require.NoError(t, os.WriteFile(dir+"batch.json", batch, 0o600))
	}
	genesis, err := os.ReadFile(dir + "genesis.json")
	require.NoError(t, err)
	batch, err := os.ReadFile(dir + "batch.json")
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(batch, &stored))
	n.nodes[0].dir = dir
	n.startFrom(genesis, 100)

	_, err = n.store.Admit(n.ctx, carrier, stored.Lock.Ciphertexts[0])
	require.NoError(t, err)
	require.Equal(t, stored.Shares[0], n.nodes[0].holder.Shares(n.ctx, stored.Lock))
	opened, err := n.store.Open(n.ctx, stored.Lock, stored.Proof)
	require.NoError(t, err)
	require.Equal(t, "sealed by the first release", string(opened.Plaintexts[0]))
}

func FuzzShareFile(f *testing.F) {
	n := keyedNet(f)
	v := n.nodes[0]
	path := v.holder.folder.path(sharePrefix, 1)
	good, err := os.ReadFile(path)
	require.NoError(f, err)
	f.Add(good)
	f.Add([]byte(`{"version":1,"key_id":1,"first_share":-1,"shares_by_dealer":{"0":"","1":"","2":"","3":""}}`))
	f.Add([]byte("null"))
	lock := n.lock()
	others := n.shares(lock, n.nodes[1:3]...)
	f.Fuzz(func(t *testing.T, contents []byte) {
		require.NoError(t, os.WriteFile(path, contents, 0o600))
		n.restart(v)
		if mine := n.shares(lock, v); mine[0].Payload != nil {
			_, ok, err := n.store.Combine(n.ctx, lock, append(mine, others...))
			require.NoError(t, err)
			require.True(t, ok, "a file that loads holds good shares")
		}
	})
}
