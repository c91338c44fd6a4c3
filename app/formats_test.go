package app_test

import (
	"crypto/ed25519"
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"testing"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/store/v2/rootmulti"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// version is a folder of testdata. It holds one moment of a chain with a live key
// and a shut batch, as that version wrote it. Every later release must open it.
type version string

func eachVersion(t *testing.T, test func(*testing.T, version)) {
	t.Helper()
	for _, v := range []version{"v1", "v2"} {
		t.Run(string(v), func(t *testing.T) { test(t, v) })
	}
}

var record = flag.String("record", "", "write the fixtures of a new version to this `folder`")

type pair struct{ Key, Value []byte }

func TestStoredGenesisStartsAChain(t *testing.T) { eachVersion(t, genesisStartsAChain) } // SDK 0.55+

func genesisStartsAChain(t *testing.T, v version) {
	genesis, state := storedGenesis(t, v)
	enc := app.NewEncoding()
	require.NoError(t, enc.Basics.ValidateGenesis(enc.Codec, enc.TxConfig, state))
	chain, params := emptyApp(t), genesis.Consensus.Params.ToProto()
	started, err := chain.InitChain(&cmtabci.RequestInitChain{
		ChainId: genesis.ChainID, InitialHeight: genesis.InitialHeight, ConsensusParams: &params, AppStateBytes: genesis.AppState,
	})
	require.NoError(t, err)
	require.Len(t, started.Validators, 2)
	requireStoredModule(t, v, chain, chain.NewContext(false))
}

func TestStoredStateOpens(t *testing.T) { eachVersion(t, stateOpens) }

func stateOpens(t *testing.T, v version) {
	var pairs []pair
	require.NoError(t, json.Unmarshal(readStored(t, v, "state.json"), &pairs))
	chain := emptyApp(t)
	for _, p := range pairs {
		moduleStore(chain).Set(p.Key, p.Value)
	}
	requireStoredModule(t, v, chain, sdk.Context{}.WithContext(t.Context()).WithMultiStore(chain.CommitMultiStore()).WithGasMeter(storetypes.NewInfiniteGasMeter()))
}

func TestStoredEnvelopeOpens(t *testing.T) { eachVersion(t, envelopeOpens) }

func envelopeOpens(t *testing.T, v version) {
	envelope, err := types.DecodeEnvelope(readStored(t, v, "envelope.bin"))
	require.NoError(t, err)
	genesis, _ := storedGenesis(t, v)
	require.Equal(t, genesis.InitialHeight-1, envelope.Height)
	require.Len(t, envelope.Evidence, 2)
	params := types.DefaultParams()
	reports := voteext.NewCodec(types.Terms{ArrivalRule: "median", Roster: readStored(t, v, "roster.bin"), MaxReportBytes: params.MaxReportBytes, MaxReportTxs: params.MaxReportTxs})
	for _, vote := range envelope.Evidence {
		extension, err := voteext.Decode(vote.Extension)
		require.NoError(t, err)
		report, err := reports.Decode(extension.Report)
		require.NoError(t, err)
		require.Len(t, report.Arrivals, map[version]int{"v1": 2, "v2": 3}[v])
	}
}

func TestStoredLightCarrierOpens(t *testing.T) {
	envelope, err := types.DecodeEnvelope(readStored(t, "v2", "envelope.bin"))
	require.NoError(t, err)
	genesis, state := storedGenesis(t, "v2")
	var module types.GenesisState
	require.NoError(t, app.NewEncoding().Codec.UnmarshalJSON(state[types.ModuleName], &module))
	signed := 0
	for _, body := range envelope.Queued {
		if carrier, err := types.DecodeLightCarrier(body); err == nil {
			require.True(t, ed25519.Verify(module.Deposits[0].SpendingKey, carrier.SignBytes(genesis.ChainID), carrier.Signature))
			signed++
		}
	}
	require.Equal(t, 1, signed)
}

// requireStoredModule checks that the chain holds what the stored genesis does.
func requireStoredModule(t *testing.T, v version, chain *app.App, ctx sdk.Context) {
	t.Helper()
	genesis, state := storedGenesis(t, v)
	var want types.GenesisState
	require.NoError(t, chain.Encoding().Codec.UnmarshalJSON(state[types.ModuleName], &want))
	require.Len(t, want.Batches, 1)
	require.True(t, want.Params.Blind)
	got, err := chain.FairOrderKeeper.ExportGenesis(ctx.WithBlockHeight(genesis.InitialHeight - 1))
	require.NoError(t, err)
	require.Equal(t, want.String(), got.String())
}

// IAVL's cache counts nodes and not bytes, so long values would exhaust a node's memory.
func TestNoStoredValueIsLong(t *testing.T) {
	net := simnet.New(t, simnet.Config{Powers: []int64{1, 1}, Params: func(p *types.Params) { p.Shuffle = true }})
	net.AwaitKey()
	large := net.Send(net.Accounts[0].Sign(simnet.Tx{Padding: 50_000}))
	net.Run(2)
	total := 0
	for _, p := range modulePairs(t, net.Current().App) {
		require.LessOrEqual(t, len(p.Value), 1028, "key %X", p.Key)
		total += len(p.Value)
	}
	require.Greater(t, total, len(large), "the transaction should be in the queue")
	net.Await(3, large)
}

func TestRecordFixtures(t *testing.T) {
	if *record == "" {
		t.Skip("runs only with -record")
	}
	net := simnet.New(t, simnet.Config{
		Powers: []int64{1, 1}, Accounts: 4, Deposits: []int64{1_000_000}, Params: func(p *types.Params) { p.Shuffle, p.Blind = true, true },
		Genesis: func(state map[string]json.RawMessage) {
			simnet.EditGenesis(state, types.ModuleName, func(g *types.GenesisState) {
				g.Policy = &types.Policy{Classes: []types.MessageClass{{TypeUrl: "/cosmos.bank.v1beta1.MsgMultiSend", SealedOnly: true}}}
			})
		},
	})
	net.AwaitKey()
	net.Send(net.Accounts[0].Next())
	net.Send(net.Accounts[1].Seal(net.Accounts[2].Next(), simnet.DefaultGas))
	net.Send(net.Deposit(0).Seal(net.Accounts[3].Next(), nil))
	// The first block's votes report all three, and the second block queues them.
	net.Run(2)

	chain := net.Current().App
	genesis, err := chain.Export(app.ExportOptions{})
	require.NoError(t, err)
	genesis.GenesisTime = net.Now()
	state, err := json.MarshalIndent(modulePairs(t, chain), "", " ")
	require.NoError(t, err)

	require.NoError(t, os.MkdirAll(*record, 0o750))
	require.NoError(t, genesis.SaveAs(filepath.Join(*record, "genesis.json")))
	require.NoError(t, os.WriteFile(filepath.Join(*record, "state.json"), state, 0o600))
	before, err := types.DecodeEnvelope(net.BlockAt(net.Height() - 1).Txs[0])
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(*record, "roster.bin"), before.Roster, 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(*record, "envelope.bin"), net.Last().Txs[0], 0o600))
}

func emptyApp(t *testing.T) *app.App {
	t.Helper()
	chain, err := app.New(log.NewNopLogger(), dbm.NewMemDB(), app.Config{Home: t.TempDir(), ChainID: simnet.ChainID})
	require.NoError(t, err)
	return chain
}

func moduleStore(chain *app.App) storetypes.KVStore {
	return chain.CommitMultiStore().(*rootmulti.Store).GetStoreByName(types.StoreKey).(storetypes.KVStore)
}

func modulePairs(t *testing.T, chain *app.App) (pairs []pair) {
	t.Helper()
	all := moduleStore(chain).Iterator(nil, nil)
	for ; all.Valid(); all.Next() {
		pairs = append(pairs, pair{all.Key(), all.Value()})
	}
	require.NoError(t, all.Close())
	return pairs
}

func storedGenesis(t *testing.T, v version) (genesis *genutiltypes.AppGenesis, state map[string]json.RawMessage) {
	t.Helper()
	genesis, err := genutiltypes.AppGenesisFromFile(filepath.Join("testdata", string(v), "genesis.json"))
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(genesis.AppState, &state))
	return genesis, state
}

func readStored(t *testing.T, v version, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", string(v), name))
	require.NoError(t, err)
	return content
}
