package stream

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/sequencer/types"
)

func TestAllThatRanIsReadFromAnyPosition(t *testing.T) {
	c, ctx := chain(t)
	nodes := []string{c.full}
	for start := range len(inA) + 2 {
		requireData(t, inA[min(start, len(inA)):], c.read(ctx, t, Config{Namespace: "a", Nodes: nodes, Start: uint64(start)}))
	}
	require.Empty(t, c.read(ctx, t, Config{Namespace: "unused", Nodes: nodes}))

	a, b := c.read(ctx, t, Config{Namespace: "a", Nodes: nodes}), c.read(ctx, t, Config{Namespace: "b", Nodes: nodes})
	require.Equal(t, c.alice.Address.String(), a[6].Sender)
	require.Equal(t, authtypes.NewModuleAddress("gov").String(), a[8].Sender)
	require.Equal(t, map[string]uint64{"a": 2, "b": 1}, a[2].Positions)
	b[1].Position = a[2].Position
	require.Equal(t, a[2], b[1])
	block := must(c.client.Block(ctx, a[2].Height))
	require.True(t, slices.ContainsFunc(block.Txs[1:], func(tx []byte) bool { return strings.Contains(string(tx), "both") }))
}

func TestAFollowerGetsEachMessageOnceAndResumes(t *testing.T) {
	c, ctx := chain(t)
	cfg := Config{Namespace: "live", Nodes: []string{c.full}, Follow: true}
	r, sent := c.open(t, cfg), make(chan error, 1)
	go func() {
		var err error
		for i := 0; i < 3 && err == nil; i++ {
			err = c.run(ctx, []sdk.Msg{submit(c.alice.Address, strconv.Itoa(i), "live")})
		}
		sent <- err
	}()
	requireData(t, []string{"0", "1"}, []Message{must(r.Next(ctx)), must(r.Next(ctx))})
	require.NoError(t, <-sent)

	cfg.Start, cfg.Trust, cfg.Follow = 2, r.Trust(), false
	require.Greater(t, cfg.Trust.Height, c.trust.Height)
	requireData(t, []string{"2"}, c.read(ctx, t, cfg))
}

func TestANodeThatKeepsNoMessagesIsPassedOver(t *testing.T) {
	c, ctx := chain(t)
	r := c.open(t, Config{Namespace: "a", Nodes: []string{c.pruned}, Follow: true})
	_, err := r.Next(ctx)
	require.ErrorContains(t, err, "indexing is disabled")
	requireData(t, inA, c.read(ctx, t, Config{Namespace: "a", Nodes: []string{c.pruned, c.full}}))

	// Neither of these has it all.
	requireData(t, inA, c.read(ctx, t, Config{Namespace: "a", Nodes: []string{c.proxy(t, drop("a:1")), c.proxy(t, drop("a:9"))}}))
}

func TestForeignMessagesAreNotDownloaded(t *testing.T) {
	c, ctx := chain(t)
	const own, foreignBytes = 20, 20_000
	var txs [][]sdk.Msg
	for i := range own {
		txs = append(txs, []sdk.Msg{submit(c.alice.Address, strconv.Itoa(i), "quiet")}, []sdk.Msg{submit(c.alice.Address, strings.Repeat("x", foreignBytes), "loud")})
	}
	require.NoError(t, c.run(ctx, txs...))
	var bytes atomic.Int64
	node := c.proxy(t, func(req call) []byte {
		answer := req.forward()
		bytes.Add(int64(len(answer)))
		return answer
	})
	require.Len(t, c.read(ctx, t, Config{Namespace: "quiet", Nodes: []string{node}}), own)
	require.Less(t, bytes.Load(), int64(own*foreignBytes/3))
}

func TestTrustIsChecked(t *testing.T) {
	c, ctx := chain(t)
	other, expired := c.trust, c.trust
	other.Hash, expired.Period = make([]byte, 32), time.Millisecond
	_, err := c.open(t, Config{Namespace: "a", Nodes: []string{c.full}, Trust: other}).Next(ctx)
	require.ErrorContains(t, err, "the trusted one is")
	_, err = c.open(t, Config{Namespace: "a", Nodes: []string{c.full}, Trust: expired}).Next(ctx)
	require.ErrorIs(t, err, proven.ErrExpired)
}

func TestOpenRefusesWhatCannotWork(t *testing.T) {
	trust, nodes := wallet.Trust{Height: 1, Hash: make([]byte, 32)}, []string{"http://127.0.0.1:1"}
	for says, cfg := range map[string]Config{
		"invalid namespace":         {Namespace: "a' OR x", Nodes: nodes, Trust: trust},
		"needs a Trust":             {Namespace: "a", Nodes: nodes},
		"at least one node":         {Namespace: "a", Trust: trust},
		"not the address of a node": {Namespace: "a", Nodes: []string{"ftp://"}, Trust: trust},
	} {
		_, err := Open(cfg)
		require.ErrorContains(t, err, says)
	}
}

func TestALongHistoryIsHeldInPartsAndFetchedAtMostTwice(t *testing.T) {
	const count, start, maxBytes = 1000, 7, 20 * overheadBytes
	head, records := types.Head{Namespace: "a"}, [][]byte{}
	for i := range count {
		record := must((&types.Record{After: []types.Head{head}, Data: fmt.Append(nil, i)}).Marshal())
		head.Count, head.Hash, records = head.Count+1, types.HashRecord(record), append(records, record)
	}
	b, fetched := backlog{next: start, maxBytes: maxBytes}, map[uint64]int{}
	b.begin(head)
	for want := start; want < count; want++ {
		for b.incomplete() {
			position := b.low.Count - 1
			fetched[position]++
			require.LessOrEqual(t, fetched[position], 2)
			require.True(t, must(b.take(records[position:position+1])))
			require.Less(t, len(b.held), maxBytes/overheadBytes)
		}
		require.NotEmpty(t, b.held)
		require.Equal(t, strconv.Itoa(want), string(b.pop().Data))
	}
	require.Empty(t, b.held)
	require.Len(t, fetched, count-start)
}
