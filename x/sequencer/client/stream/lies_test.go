package stream

import (
	"net/http"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/x/sequencer/types"
)

func TestALiarIsCaughtAndPassedOver(t *testing.T) {
	c, ctx := chain(t)
	truth := c.read(ctx, t, Config{Namespace: "a", Nodes: []string{c.full}})
	early := strconv.FormatInt(truth[0].Height-1, 10)
	for name, tc := range map[string]struct {
		lie  lie
		says string
	}{
		"drops one":         {drop("a:1"), "lacks message 1"},
		"drops the newest":  {drop("a:9"), "lacks message 9"},
		"drops a proposal":  {drop("a:8"), "lacks message 8"},
		"swaps two":         {swap("a:0", "a:9"), "its message 9 is not the one"},
		"serves another's":  {swap("a:0", "b:0"), "its message 0 is not the one"},
		"forges data":       {forge("1", func(r *types.Record) { r.Data = []byte("2") }), "its message 1 is not the one"},
		"forges the newest": {forge("last", func(r *types.Record) { r.Data = []byte("lost") }), "its message 9 is not the one"},
		"forges a height":   {forge("0", func(r *types.Record) { r.Height++ }), "its message 0 is not the one"},
		"forges a sender":   {forge("0", func(r *types.Record) { r.Sender = c.bob.Address.String() }), "its message 0 is not the one"},
		"forges a place":    {forge("both", func(r *types.Record) { r.After[0].Count++ }), "its message 2 is not the one"},
		"proves old state":  {oldState(early), "is false"},
		"forges a header":   {edit("commit", `"app_hash":"\w+"`, `"app_hash":"`+strings.Repeat("0", 64)+`"`), "is false"},
		"has no end":        {endless("tx_search"), "is over 160 MiB"},
		"has no end at all": {endless("status"), "is over 8 MiB"},
		"steers a terminal": {edit("tx_search", `(?s).+`, `{"error":{"data":"\u001b[2J\n"}}`), "( [2J )"},
	} {
		t.Run(name, func(t *testing.T) {
			liar := c.proxy(t, tc.lie)
			alone := c.open(t, Config{Namespace: "a", Nodes: []string{liar}})
			alone.patience = 0
			messages, err := drain(ctx, t, alone)
			require.ErrorContains(t, err, tc.says)
			require.Zero(t, len(messages))

			messages = c.read(ctx, t, Config{Namespace: "a", Nodes: []string{liar, c.full}})
			requireData(t, inA, messages)
			for i, m := range messages {
				m.Data, truth[i].Data = nil, nil
				require.Equal(t, truth[i], m)
			}
		})
	}
}

// Records that come in one search are put back in order by their hashes.
func TestSwappedNeighboursAreNeverDeliveredSwapped(t *testing.T) {
	c, ctx := chain(t)
	requireData(t, inA, c.read(ctx, t, Config{Namespace: "a", Nodes: []string{c.proxy(t, swap("a:0", "a:1")), c.full}}))
}

func TestALiarIsNamedOnce(t *testing.T) {
	c, ctx := chain(t)
	liar := c.proxy(t, oldState("2"))
	var lines []string
	r := c.open(t, Config{Namespace: "unused", Nodes: []string{liar, c.full}, Log: func(line string) { lines = append(lines, line) }})
	for range 2 {
		r.header, r.nodes.current = nil, 0
		require.NoError(t, r.poll(ctx))
	}
	require.Len(t, lines, 1)
	require.Contains(t, lines[0], liar+" is false")
}

func TestWithholdingShowsAsAStaleHeader(t *testing.T) {
	c, ctx := chain(t)
	first := c.read(ctx, t, Config{Namespace: "a", Nodes: []string{c.full}})[0].Height
	stuck := c.proxy(t, stuckAt(strconv.FormatInt(first, 10)))
	trust := c.trust
	trust.MaxAge = 200 * time.Millisecond // several blocks have come since, each after this pause
	for _, follow := range []bool{false, true} {
		r := c.open(t, Config{Namespace: "a", Nodes: []string{stuck}, Trust: trust, Follow: follow})
		r.patience = 0
		_, err := r.Next(ctx)
		require.ErrorIs(t, err, ErrStale)
	}

	// Next takes the newest header that has come, so ask until the honest node's has.
	r := c.open(t, Config{Namespace: "a", Nodes: []string{stuck, c.full}, Follow: true})
	for _, want := range inA {
		require.True(t, want == string(must(r.Next(ctx)).Data))
	}
}

func TestADroppedConnectionIsNotTheEnd(t *testing.T) {
	c, ctx := chain(t)
	var down atomic.Bool
	r := c.open(t, Config{Namespace: "a", Nodes: []string{c.proxy(t, func(call) []byte {
		if down.Load() {
			panic(http.ErrAbortHandler)
		}
		return nil
	})}})
	r.backlog.maxBytes, r.patience = 1, 0
	first := must(r.Next(ctx))
	down.Store(true)
	none, err := drain(ctx, t, r)
	require.ErrorContains(t, err, "no answer")
	require.Empty(t, none)

	down.Store(false)
	rest, err := drain(ctx, t, r)
	require.NoError(t, err)
	requireData(t, inA, append([]Message{first}, rest...))
}

// A proposer can repeat a transaction while ordering is off. It fails, and its
// result takes the place of the first in every node's index.
func TestAnOverwrittenResultIsFoundInItsBlock(t *testing.T) {
	c, ctx := chain(t)
	node := c.proxy(t, func(req call) []byte {
		if req.Method != "tx_search" || !req.about("a:1") {
			return nil
		}
		if answer := req.forward(); !strings.Contains(string(answer), "tx_result") {
			return answer
		}
		return []byte(`{"result":{"txs":[{"height":"1000","tx_result":{"code":32,"events":null}}]}}`)
	})
	requireData(t, inA, c.read(ctx, t, Config{Namespace: "a", Nodes: []string{node}}))
}

func TestVerifyDeliversNothingFromABlockThatItCannotCheck(t *testing.T) {
	c, ctx := chain(t)
	require.NoError(t, c.run(ctx, []sdk.Msg{submit(c.alice.Address, "checked", "v")}))
	enc := app.NewEncoding()
	liar := c.proxy(t, edit("block", `"txs":\[`, `"txs":["AA==",`))
	cfg := Config{Namespace: "v", Nodes: []string{liar}}
	requireData(t, []string{"checked"}, c.read(ctx, t, cfg))

	cfg.Verify = &App{Codec: enc.Codec, Decoder: enc.TxConfig.TxDecoder()}
	r := c.open(t, cfg)
	r.patience = 0
	messages, err := drain(ctx, t, r)
	require.ErrorContains(t, err, "the block's entries are not those that its header commits to")
	require.Empty(t, messages)

	cfg.Nodes = []string{liar, c.full}
	requireData(t, []string{"checked"}, c.read(ctx, t, cfg))
}
