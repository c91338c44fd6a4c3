package abci_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func TestCase08_ValidatorSetChanges(t *testing.T) {
	net := start(t, simnet.Config{Powers: []int64{25, 25, 20, 15, 15, 0}, Params: shuffled})
	var txs [][]byte
	load := func(o simnet.Options) {
		for range 6 {
			txs = append(txs, burst(net, net.Accounts, 3)...)
			net.Block(o)
			o = simnet.Options{}
		}
	}
	by := func(n *simnet.Node, msg sdk.Msg) {
		txs = append(txs, net.Send(n.Operator.Sign(simnet.Tx{Gas: 600_000, Msgs: []sdk.Msg{msg}})))
		load(simnet.Options{})
	}
	by(net.Nodes[4], net.Nodes[4].Bond(45))
	by(net.Nodes[5], net.Nodes[5].Join(30))
	by(net.Nodes[1], net.Nodes[1].RotateKey()) // SDK 0.55+
	load(simnet.Options{DoubleSigners: net.Nodes[3:4]})
	by(net.Nodes[2], net.Nodes[2].Bond(-20))
	ranOnce(t, net, 30, txs...)
	require.Len(t, net.Validators(), 4)
}

func TestCase19_ProposerHasJustRestartedOrSynced(t *testing.T) {
	net := with(t, shuffled)
	node := net.Nodes[2]
	txs := burst(net, net.Accounts, 5)
	net.Run(1)
	node.Restart()
	require.Equal(t, "missing", net.Block(simnet.Options{Proposer: node}).Summary().Ending)

	node.Stop()
	txs = append(txs, burst(net, net.Accounts, 5)...)
	net.Run(3)
	node.Restart()
	require.Len(t, net.Block(simnet.Options{Proposer: node}).Txs, 6, "it opens a batch that it only saw by sync")
	ranOnce(t, net, 6, append(txs, net.Send(net.Accounts[0].Next(), node, net.Nodes[0]))...)
}

// The tour enters and leaves each of the sixteen combinations, under load.
func TestCase28_ParametersChangeUnderLoad(t *testing.T) {
	net := with(t, rule("none"))
	rules := []string{"none", "median", "themis", "ranked-pairs"}
	var txs [][]byte
	for _, n := range []int{15, 0, 1, 14, 2, 13, 3, 12, 4, 11, 5, 10, 6, 9, 7, 8, 0} {
		change := func(p *types.Params) { p.ArrivalRule, p.Shuffle, p.Blind = rules[n%4], n&4 != 0, n&8 != 0 }
		want := net.Params()
		change(&want)
		motion, _ := net.Motion(net.NewParams(change))
		net.Send(motion)
		for left := 3; left > 0; {
			require.Less(t, net.Height(), int64(400), "governance has stalled")
			if net.Params() == want {
				left--
			}
			txs = append(txs, burst(net, net.Accounts[1:3], 4)...)
			// A carrier that is still pending when blind goes off is dropped, so only seal after a change.
			if left == 2 && want.Blind && net.Key() != nil {
				inner := net.Accounts[3].Sign(simnet.Tx{Unordered: true})
				net.Send(net.Accounts[3].Seal(inner, simnet.DefaultGas))
				txs = append(txs, inner)
			}
			net.Run(1)
		}
		if want.Keyed() {
			net.AwaitKey()
		}
	}
	ranOnce(t, net, 10, txs...)
	require.Nil(t, net.Last().Summary(), "with everything off and the queue drained, there is no envelope")
	require.Empty(t, net.Last().Votes[0].Extension)
}

func TestChangeAppliesFromTheHeightThatItsEventGives(t *testing.T) {
	net := with(t)
	net.Govern(net.NewParams(rule("themis")))
	events := simnet.Events[*types.EventParamsChanged](net.Last())
	require.Len(t, events, 1)
	net.Run(1)
	from := events[0].FromHeight
	require.Equal(t, "median themis", fmt.Sprint(net.BlockAt(from-1).Summary().ArrivalRule, " ", net.BlockAt(from).Summary().ArrivalRule))
}
