package abci_test

import (
	"context"
	"crypto/sha256"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/keeper"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// witness is a module on one node, which notes each transaction and each end of a batch.
type witness struct {
	placements map[[32]byte]keeper.Placement
	beacons    map[int64][32]byte
	story      []string
}

func watch(net *simnet.Network) *witness {
	w, app := &witness{placements: map[[32]byte]keeper.Placement{}, beacons: map[int64][32]byte{}}, net.Nodes[0].App
	app.BankKeeper.AppendSendRestriction(func(goCtx context.Context, _, to sdk.AccAddress, _ sdk.Coins) (sdk.AccAddress, error) {
		ctx := sdk.UnwrapSDKContext(goCtx)
		if p, ok := app.FairOrderKeeper.RunningTx(ctx); ok && ctx.ExecMode() == sdk.ExecModeFinalize {
			w.placements[sha256.Sum256(ctx.TxBytes())], w.story = p, append(w.story, fmt.Sprint("tx in ", p.Batch))
		}
		return to, nil
	})
	app.FairOrderKeeper.OnBatchEnd(func(ctx sdk.Context, _ int64) error {
		_ = app.BankKeeper.SendCoins(ctx, net.Accounts[0].Address, net.Accounts[1].Address, simnet.Coins(1))
		panic("a module's own trouble, whose changes would fork this node")
	})
	app.FairOrderKeeper.OnBatchEnd(func(ctx sdk.Context, batch int64) error {
		w.story = append(w.story, fmt.Sprint("end of ", batch))
		if randomness, err := app.FairOrderKeeper.BatchBeacon(ctx, batch); err == nil {
			w.beacons[batch] = randomness
		}
		return nil
	})
	return w
}

func (w *witness) of(tx []byte) keeper.Placement { return w.placements[sha256.Sum256(tx)] }

func story(batch int64, txs int) (lines []string) {
	for range txs {
		lines = append(lines, fmt.Sprint("tx in ", batch))
	}
	return append(lines, fmt.Sprint("end of ", batch))
}

func TestModulesSeeABatchThatRunsAtOnce(t *testing.T) {
	net := withClass(t, always)
	w := watch(net)
	txs := burst(net, net.Accounts, 2)
	arrived := net.Now()
	net.Run(1)
	quick := net.Send(classed(net.Accounts[3]))
	height := net.Block(simnet.Options{}).Height
	require.Equal(t, append(story(height, 2), "tx in 0"), w.story)
	require.Equal(t, keeper.Placement{Batch: height, FixedHeight: height, AgreedTime: arrived.UTC().Truncate(time.Millisecond)}, w.of(txs[1]))
	require.Equal(t, keeper.Placement{FixedHeight: height, SkippedEvidence: true}, w.of(quick))
	require.Empty(t, w.beacons)
}

func TestModulesSeeABatchThatSpansBlocksEndOnce(t *testing.T) {
	net := withClass(t, always, blind, shuffled)
	net.Govern(net.NewConsensus(maxBytes(200_000)))
	w, large := watch(net), simnet.Tx{Padding: 25_000} // two are over a quarter of a block
	sealed := net.Accounts[1].Sign(large)
	net.Send(net.Deposit(0).Seal(sealed, func(c *types.LightCarrier) { c.GasLimit = 1_000_000 }))
	arrived := net.Now()
	plain := [][]byte{net.Send(net.Accounts[2].Sign(large)), net.Send(net.Accounts[3].Sign(large))}
	net.Run(1)
	quick, next := net.Send(classed(net.Accounts[5])), net.Send(net.Accounts[6].Next())
	first := net.Block(simnet.Options{}).Height
	net.Run(1)
	net.Block(simnet.Options{Edit: func(p *simnet.Proposal) {
		require.Len(t, p.Txs, 5)
		p.Txs = p.Txs[:2]
		p.EditEnvelope(func(e *types.MsgEnvelope) { e.Opened = 1 })
	}})
	ranOnce(t, net, 2, sealed, quick, next)

	require.Equal(t, append(append(story(first, 3), "tx in 0"), story(first+1, 1)...), w.story)
	require.Equal(t, keeper.Placement{Batch: first, FixedHeight: first, AgreedTime: arrived.UTC().Truncate(time.Millisecond), Sealed: true}, w.of(sealed))
	require.False(t, w.of(plain[0]).Sealed)
	require.True(t, w.of(plain[0]).AgreedTime.After(w.of(sealed).AgreedTime))
	round, err := net.Current().Parts().Chain.Store.Beacon(net.Current().Context(), uint64(first))
	require.NoError(t, err)
	require.Equal(t, sha256.Sum256(round.Signature), w.beacons[first])
}

func TestWithEverythingOffABlockIsABatch(t *testing.T) {
	t.Parallel()
	net := with(t, rule("none"))
	w := watch(net)
	txs := burst(net, net.Accounts, 3)
	net.Run(3)
	require.Equal(t, story(net.Places(txs[0])[0].Height, 3), w.story)
}
