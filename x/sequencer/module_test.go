package sequencer_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/sequencer"
	"github.com/fairorder/fairchain/x/sequencer/types"
)

func names(count, length int) (list []string) {
	for i := range count {
		list = append(list, fmt.Sprintf("%0*d", length, i))
	}
	return list
}

// submit runs a message under its own GasLimit, and gives the gas that it used.
func submit(t *testing.T, net *simnet.Network, size int, namespaces ...string) int64 {
	t.Helper()
	msg := &types.MsgSubmit{Sender: net.Accounts[0].Address.String(), Namespaces: namespaces, Data: make([]byte, size)}
	tx := net.Accounts[0].Sign(simnet.Tx{Msgs: []sdk.Msg{msg}, Gas: msg.GasLimit()})
	net.Await(10, net.Send(tx))
	place, _ := net.Find(tx)
	return place.Result.GasUsed
}

func heads(t *testing.T, net *simnet.Network) []types.Head {
	t.Helper()
	res, err := net.Current().App.SequencerKeeper.Heads(net.Current().Context(), &types.QueryHeadsRequest{})
	require.NoError(t, err)
	return res.Heads
}

func TestAMessagePaysForItsSizeAndForNewState(t *testing.T) {
	net := simnet.New(t, simnet.Config{Powers: []int64{1}, PayFees: true})
	submit(t, net, types.MaxDataBytes, names(types.MaxNamespaces, types.MaxNamespaceBytes)...)
	submit(t, net, 1, strings.Repeat("n", types.MaxNamespaceBytes))
	first, second, larger := submit(t, net, 1000, "a"), submit(t, net, 1000, "a"), submit(t, net, 2000, "a")
	require.InDelta(t, types.GasPerNewNamespace, first-second, 1000)
	require.InDelta(t, 1000*(10+types.GasPerByte), larger-second, 100)
}

func TestBounds(t *testing.T) {
	for says, msg := range map[string]types.MsgSubmit{
		"not 0":         {Data: []byte{0}},
		"not 17":        {Data: []byte{0}, Namespaces: names(types.MaxNamespaces+1, 2)},
		"named twice":   {Data: []byte{0}, Namespaces: []string{"a", "b", "a"}},
		"is empty":      {Namespaces: []string{"a"}},
		"over 262144 b": {Data: make([]byte, types.MaxDataBytes+1), Namespaces: []string{"a"}},
	} {
		require.ErrorContains(t, msg.ValidateBasic(), says)
	}
	for _, name := range []string{"", "..", "-a", "a b", "a:1", "a'", "a/b", "a\n", "é", strings.Repeat("a", types.MaxNamespaceBytes+1)} {
		require.ErrorIs(t, types.ValidateNamespace(name), types.ErrNamespace, name)
	}
}

// Readers compute this hash too, so neither it nor a record's encoding may change.
func TestTheRunningHashIsFixed(t *testing.T) {
	encoded, err := (&types.Record{Height: 7, Sender: "s", After: []types.Head{{Namespace: "a", Count: 1, Hash: []byte{2}}}, Data: []byte("d")}).Marshal()
	require.NoError(t, err)
	require.Equal(t, "08071201731a080a016110011a0102220164", fmt.Sprintf("%x", encoded))
	require.Equal(t, "1249dad7391b4811959d28b5c7919b076a7a071db6a70f75a70594f67d6dd331", fmt.Sprintf("%x", types.HashRecord(encoded)))
}

func TestNamespacesGoOnFromAGenesisWithoutThemAndFromAnExport(t *testing.T) {
	net := simnet.New(t, simnet.Config{Powers: []int64{1}, Genesis: func(state map[string]json.RawMessage) {
		delete(state, types.ModuleName)
	}})
	submit(t, net, 1, "a")
	submit(t, net, 1, "b", "a")
	before := heads(t, net)
	require.Equal(t, []uint64{2, 1}, []uint64{before[0].Count, before[1].Count})

	net.Relaunch(app.ExportOptions{}, nil)
	net.Run(1)
	require.Equal(t, before, heads(t, net))
	submit(t, net, 1, "a")
	after := heads(t, net)
	require.Equal(t, uint64(3), after[0].Count)
	require.False(t, slices.Equal(before[0].Hash, after[0].Hash))
	require.Equal(t, before[1], after[1])
}

func TestValidateGenesis(t *testing.T) {
	validate := func(text string) error {
		return sequencer.AppModule{}.ValidateGenesis(app.NewEncoding().Codec, nil, json.RawMessage(text))
	}
	head := `{"namespace":"a","count":"1","hash":"` + strings.Repeat("A", 43) + `="}`
	require.NoError(t, validate(""))
	require.NoError(t, validate(`{"heads":[`+head+`]}`))
	for _, heads := range []string{head + "," + head, `{"namespace":"a","count":"1"}`, strings.Replace(head, `"1"`, `"0"`, 1), strings.Replace(head, `"a"`, `"a b"`, 1), "1"} {
		require.ErrorIs(t, validate(`{"heads":[`+heads+`]}`), types.ErrInvalidGenesis, heads)
	}
}
