package simnet_test

import (
	"fmt"
	"runtime"
	"testing"

	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func everythingOn(p *types.Params) { p.Shuffle, p.Blind = true, true }

func TestASeedReplays(t *testing.T) {
	run := func(seed uint64) []byte {
		net := simnet.New(t, simnet.Config{Seed: seed, Params: everythingOn, AppMempool: true})
		net.AwaitKey()
		a, b := net.Accounts[0], net.Accounts[1]
		sealed := a.Next()
		net.Send(a.Seal(sealed, simnet.DefaultGas))
		net.Await(8, sealed, net.Send(b.Sign(simnet.Tx{Padding: 5000, Cosigners: net.Accounts[2:3]})))
		return net.Last().Hash()
	}
	first := run(1)
	require.Equal(t, first, run(1))
	require.NotEqual(t, first, run(2))
}

func TestUpdatesKeepCometBFTsDelays(t *testing.T) {
	net := simnet.New(t, simnet.Config{Powers: []int64{100, 100, 100, 100, 0}})
	spare, first := net.Nodes[4], net.Nodes[0]
	net.Await(3, net.Send(spare.Operator.Sign(simnet.Tx{Msgs: []sdk.Msg{spare.Join(50)}, Gas: 500_000})))
	require.Zero(t, spare.Power())
	net.Run(1)
	require.EqualValues(t, 50, spare.Power())

	net.Govern(net.NewConsensus(func(p *cmttypes.ConsensusParams) { p.Block.MaxBytes = 100_000 }))
	require.Less(t, net.Block(simnet.Options{}).MaxTxBytes, int64(100_000))

	net.Await(3, net.Send(first.Operator.Sign(simnet.Tx{Msgs: []sdk.Msg{first.RotateKey()}, Gas: 500_000}))) // SDK 0.55+
	net.Block(simnet.Options{DoubleSigners: []*simnet.Node{spare}})
	net.Run(4)
	require.Zero(t, spare.Power())
	require.EqualValues(t, 100, first.Power())
}

func TestAStoppedNodeCatchesUp(t *testing.T) {
	net := simnet.New(t, simnet.Config{})
	n := net.Nodes[2]
	n.Stop()
	net.Await(3, net.Send(net.Accounts[0].Next()))
	require.Empty(t, net.Nodes[0].Pool())
	n.Restart()
	require.Equal(t, n, net.Block(simnet.Options{Proposer: n}).Proposer)
}

// halting records why a network gave up.
type halting struct {
	*testing.T
	cause string
}

func (h *halting) Fatalf(format string, args ...any) {
	h.cause = fmt.Sprintf(format, args...)
	runtime.Goexit()
}

func TestItFailsWhereCometBFTWould(t *testing.T) {
	for cause, script := range map[string]func(*simnet.Network){
		"the commit has 200 of 400": func(net *simnet.Network) { net.Block(simnet.Options{Absent: net.Nodes[:2]}) },
		"MaxTxBytes": func(net *simnet.Network) {
			net.Block(simnet.Options{SkipProcess: true, Edit: func(p *simnet.Proposal) { p.Txs = append(p.Txs, make([]byte, p.MaxTxBytes)) }})
		},
		"app hash": func(net *simnet.Network) {
			n := net.Nodes[1]
			ctx := n.Context()
			require.NoError(t, n.App.BankKeeper.SendCoins(ctx, net.Accounts[0].Address, net.Accounts[1].Address, simnet.Coins(1)))
			ctx.MultiStore().(interface{ Write() }).Write()
			net.Run(1)
		},
	} {
		h, done := &halting{T: t}, make(chan struct{})
		go func() {
			defer close(done)
			script(simnet.New(h, simnet.Config{}))
		}()
		<-done
		require.Contains(t, h.cause, cause)
	}
}

func BenchmarkNew(b *testing.B) {
	for b.Loop() {
		simnet.New(b, simnet.Config{})
	}
}

func BenchmarkEmptyBlock(b *testing.B) {
	net := simnet.New(b, simnet.Config{})
	for b.Loop() {
		net.Run(1)
	}
}
