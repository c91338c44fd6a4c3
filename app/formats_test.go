package app_test

import (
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

// stored holds one moment of a chain with a live key and a shut batch, as
// version 1 wrote it. Every later release must open it.
const stored = "testdata/v1/"

var record = flag.String("record", "", "write the fixtures of a new version to this `folder`")

type pair struct{ Key, Value []byte }

func TestStoredGenesisStartsAChain(t *testing.T) {
	genesis, state := storedGenesis(t)
	enc := app.NewEncoding()
	require.NoError(t, enc.Basics.ValidateGenesis(enc.Codec, enc.TxConfig, state))
	chain, params := emptyApp(t), genesis.Consensus.Params.ToProto()
	started, err := chain.InitChain(&cmtabci.RequestInitChain{
		ChainId: genesis.ChainID, InitialHeight: genesis.InitialHeight, ConsensusParams: &params, AppStateBytes: genesis.AppState,
	})
	require.NoError(t, err)
	require.Len(t, started.Validators, 2)
	requireStoredModule(t, chain, chain.NewContext(false))
}

func TestStoredStateOpens(t *testing.T) {
	var pairs []pair
	require.NoError(t, json.Unmarshal(readStored(t, "state.json"), &pairs))
	chain := emptyApp(t)
	for _, p := range pairs {
		moduleStore(chain).Set(p.Key, p.Value)
	}
	requireStoredModule(t, chain, sdk.Context{}.WithContext(t.Context()).WithMultiStore(chain.CommitMultiStore()).WithGasMeter(storetypes.NewInfiniteGasMeter()))
}

func TestStoredEnvelopeOpens(t *testing.T) {
	envelope, err := types.DecodeEnvelope(readStored(t, "envelope.bin"))
	require.NoError(t, err)
	genesis, _ := storedGenesis(t)
	require.Equal(t, genesis.InitialHeight-1, envelope.Height)
	require.Len(t, envelope.Evidence, 2)
	params := types.DefaultParams()
	reports := voteext.NewCodec(types.Terms{ArrivalRule: "median", Roster: readStored(t, "roster.bin"), MaxReportBytes: params.MaxReportBytes, MaxReportTxs: params.MaxReportTxs})
	for _, vote := range envelope.Evidence {
		extension, err := voteext.Decode(vote.Extension)
		require.NoError(t, err)
		report, err := reports.Decode(extension.Report)
		require.NoError(t, err)
		require.Len(t, report.Arrivals, 2)
	}
}

// requireStoredModule checks that the chain holds what the stored genesis does.
func requireStoredModule(t *testing.T, chain *app.App, ctx sdk.Context) {
	t.Helper()
	genesis, state := storedGenesis(t)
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
	net := simnet.New(t, simnet.Config{Powers: []int64{1, 1}, Accounts: 3, Params: func(p *types.Params) { p.Shuffle, p.Blind = true, true }})
	net.AwaitKey()
	net.Send(net.Accounts[0].Next())
	net.Send(net.Accounts[1].Seal(net.Accounts[2].Next(), simnet.DefaultGas))
	// The first block's votes report both, and the second block queues them.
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

func storedGenesis(t *testing.T) (genesis *genutiltypes.AppGenesis, state map[string]json.RawMessage) {
	t.Helper()
	genesis, err := genutiltypes.AppGenesisFromFile(stored + "genesis.json")
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(genesis.AppState, &state))
	return genesis, state
}

func readStored(t *testing.T, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(stored + name)
	require.NoError(t, err)
	return content
}
