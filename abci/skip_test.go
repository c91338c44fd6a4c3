package abci_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

var always = types.MessageClass{SkipEvidence: types.SkipAlways}

// skipping adds transactions to a proposal that runs its batch at once.
func skipping(txs ...[]byte) func(*simnet.Proposal) {
	return func(p *simnet.Proposal) {
		p.Txs = append(p.Txs, txs...)
		p.EditEnvelope(func(e *types.MsgEnvelope) { e.Skipped += uint32(len(txs)) })
	}
}

func TestSkippingRunsABlockSoonerAndAfterTheBatch(t *testing.T) {
	net := withClass(t, always)
	due := net.Send(net.Accounts[1].Next())
	net.Run(1)
	ordinary, quick := net.Send(net.Accounts[2].Next()), net.Send(classed(net.Accounts[3]))
	require.EqualValues(t, 1, net.Block(simnet.Options{}).Summary().Skipped)
	ranInOrder(t, net, 2, due, quick, ordinary)
	require.Equal(t, net.Places(due)[0].Height, net.Places(quick)[0].Height)
	require.Equal(t, net.Places(quick)[0].Height+1, net.Places(ordinary)[0].Height)
}

func TestProposerSkipsOnlyWhatItMay(t *testing.T) {
	net := withClass(t, always)
	net.Govern(net.NewConsensus(maxGas(8_000_000)))
	a := net.Accounts
	due := net.Send(a[1].Next())
	net.Run(1)
	valid, quick, ahead, first := net.Propose(simnet.Options{}), classed(a[2]), uint64(1), uint64(0)
	motion, _ := net.Motion(net.NewParams(shuffled))
	large := func(a *simnet.Account) []byte { return a.Sign(simnet.Tx{Msgs: []sdk.Msg{multi(a)}, Gas: 1_100_000}) }
	rejects(t, net, valid, map[string]func(*simnet.Proposal){
		"no class":          skipping(a[3].Next()),
		"one without":       skipping(a[4].Sign(simnet.Tx{Msgs: []sdk.Msg{multi(a[4]), a[4].Pay(a[4], 1)}})),
		"not in a stall":    skipping(motion),
		"twice":             skipping(quick, quick),
		"ahead of its turn": skipping(a[5].Sign(simnet.Tx{Msgs: []sdk.Msg{multi(a[5])}, Sequence: &ahead})),
		"a rival":           skipping(a[1].Sign(simnet.Tx{Msgs: []sdk.Msg{multi(a[1])}, Sequence: &first})),
		"over the share":    skipping(large(a[6]), large(a[7])),
		"more than it has":  envelope(func(e *types.MsgEnvelope) { e.Skipped = 2 }),
		"the batch itself":  envelope(func(e *types.MsgEnvelope) { e.Skipped = 1 }),
		"before the batch":  func(p *simnet.Proposal) { skipping(quick)(p); p.Txs[1], p.Txs[2] = quick, due },
	})
	skipping(quick)(valid)
	require.True(t, net.Accepted(valid))
}

func TestSkippingNeverOvertakesTheQueueOrJoinsAShuffle(t *testing.T) {
	net := withClass(t, always, shuffled)
	for range 4 {
		earlier := net.Send(net.Accounts[0].Next())
		net.Run(1)
		batch := burst(net, net.Accounts[1:7], 6)
		net.Run(1)
		quick := net.Send(classed(net.Accounts[7]))
		require.EqualValues(t, 1, net.Block(simnet.Options{}).Summary().Skipped)
		ranOnce(t, net, 5, append(batch, earlier, quick)...)
		for _, tx := range append(batch, earlier) {
			require.True(t, net.Places(tx)[0].Before(net.Places(quick)[0]))
		}
	}

	net.Send(net.Accounts[0].Next())
	net.Run(2)
	shut := func(p *simnet.Proposal) {
		p.Txs = p.Txs[:1]
		p.EditEnvelope(func(e *types.MsgEnvelope) { e.Unlocks, e.Opened = nil, 0 })
	}
	valid := net.Propose(simnet.Options{Edit: shut})
	rejects(t, net, valid, map[string]func(*simnet.Proposal){"ahead of a shut batch": skipping(classed(net.Accounts[7]))})
}

func TestForgerySkippedInAVictimsNameDoesNotHoldItBack(t *testing.T) {
	net := withClass(t, always)
	victim, first := net.Accounts[1], uint64(0)
	forgery := victim.Sign(simnet.Tx{Msgs: []sdk.Msg{multi(victim)}, Sequence: &first, Forged: true})
	genuine, later := net.Send(victim.Next()), net.Send(net.Accounts[2].Next())
	net.Block(simnet.Options{Edit: skipping(forgery)})
	ranInOrder(t, net, 1, genuine, later)
}

// stalls gives the ways in which blocks go on and nothing becomes due.
var stalls = map[string]func(*testing.T, ...edit) (*simnet.Network, simnet.Options){
	"one down and one silent": func(t *testing.T, edits ...edit) (*simnet.Network, simnet.Options) {
		net := start(t, simnet.Config{Params: all(edits...), AppMempool: true, Deposits: []int64{100 * simnet.LightFee}})
		net.Nodes[3].Stop()
		// It sends no shares either, and its own blocks are empty.
		return net, simnet.Options{Rewrite: says(net.Nodes[2], silence)}
	},
	"one down and one that reports nothing": func(t *testing.T, edits ...edit) (*simnet.Network, simnet.Options) {
		net := with(t, append(edits, rule("ranked-pairs"))...)
		net.Nodes[3].Stop()
		empty, _ := voteext.NewCodec(types.Terms{ArrivalRule: "ranked-pairs", MaxReportBytes: 1024}).Encode(voteext.Report{})
		return net, simnet.Options{Rewrite: says(net.Nodes[2], edited(t, func(ext *types.Extension) { ext.Report = empty }))}
	},
	"a third with a slow clock": func(t *testing.T, edits ...edit) (*simnet.Network, simnet.Options) {
		net := start(t, simnet.Config{Params: all(edits...), Powers: []int64{11, 11, 11, 17}})
		net.Nodes[3].Skew = -time.Hour
		net.Nodes[3].Restart()
		return net, simnet.Options{}
	},
}

func runUntil(t *testing.T, net *simnet.Network, o simnet.Options, limit int, what string, done func() bool) {
	t.Helper()
	for ; !done(); limit-- {
		require.Positive(t, limit, what)
		net.Block(o)
	}
}

func ran(net *simnet.Network, txs ...[]byte) func() bool {
	return func() bool {
		for _, tx := range txs {
			if place, ok := net.Find(tx); !ok || !place.Result.IsOK() {
				return false
			}
		}
		return true
	}
}

func TestGovernanceEndsAStall(t *testing.T) {
	for name, stall := range stalls {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			net, o := stall(t)
			runWith(net, 10, o)
			pending := burst(net, net.Accounts, 16)
			motion, _ := net.Motion(net.NewParams(rule("none")))
			net.Send(motion)
			runWith(net, 9, o)
			require.False(t, ran(net, motion)(), "a stall takes ten blocks to show")
			runUntil(t, net, o, 15, "the motion", ran(net, motion))
			require.True(t, net.Last().Summary().Stalled)
			require.Empty(t, net.Places(pending[0]))
			runUntil(t, net, o, 5, "what was pending", ran(net, pending...))
		})
	}
}

func TestRescueLosesOnlyWhatWasSealedToTheLostKey(t *testing.T) {
	t.Parallel()
	net := start(t, simnet.Config{Params: all(blind, shuffled, func(p *types.Params) { p.RevealTimeout = 30 }), Deposits: []int64{simnet.LightFee}})
	secret := net.Accounts[1].Next()
	carrier, queued := net.Send(net.Deposit(0).Seal(secret, nil)), net.Send(net.Accounts[2].Next())
	net.Run(2)
	net.Nodes[3].Stop()
	o := simnet.Options{Rewrite: says(net.Nodes[2], silence)}
	pending := net.Send(net.Accounts[3].Next())
	motion, _ := net.Motion(net.NewParams(func(p *types.Params) { p.ArrivalRule, p.Shuffle, p.Blind = "none", false, false }))
	net.Send(motion)
	for i := 0; !ran(net, pending)(); i++ {
		require.Less(t, i, 50)
		o.Proposer = net.Nodes[i%2] // the silent one's own share would open the batch
		net.Block(o)
	}
	ranInOrder(t, net, 1, queued, motion, pending)
	require.Contains(t, net.Dropped(carrier), "its key was lost")
}

func TestVoterWithAStuckTransactionCanStillVote(t *testing.T) {
	t.Parallel()
	net, o := stalls["one down and one silent"](t, rule("ranked-pairs"))
	runWith(net, 10, o)
	voter := net.Validators()[0].Operator
	sequence := voter.Sequence
	stuck := net.Send(voter.Next())
	motion, _ := net.Motion(net.NewParams(rule("none")))
	decoded, err := net.Current().App.TxDecode(motion)
	require.NoError(t, err)
	rescue := func(memo string) []byte {
		return voter.Sign(simnet.Tx{Msgs: decoded.GetMsgs(), Sequence: &sequence, Gas: 600_000, Memo: memo})
	}
	require.ErrorContains(t, net.Nodes[0].Submit(rescue("early")), "sequence")
	runUntil(t, net, o, 20, "the stall", func() bool { return net.Last().Summary().Stalled })
	vote := net.Send(rescue(""))
	require.ErrorContains(t, net.Nodes[0].Submit(rescue("second")), "sequence")
	runUntil(t, net, o, 3, "the vote", ran(net, vote))
	require.Contains(t, net.Nodes[0].Status(stuck).Reason, "another transaction used its sequence")
}

func TestStallEndsWhenReportsReturn(t *testing.T) {
	t.Parallel()
	net, o := stalls["one down and one silent"](t)
	runWith(net, 10, o)
	tx := net.Send(net.Accounts[0].Next())
	runUntil(t, net, o, 20, "the stall", func() bool { return net.Last().Summary().Stalled })
	net.Run(6)
	require.True(t, ran(net, tx)())
	require.False(t, net.Last().Summary().Stalled)
}

// The faulty third makes nearly all the blocks, with no evidence, and a client
// gives each honest validator a transaction that no other will take.
func TestFaultyProposersCannotDeclareAStall(t *testing.T) {
	t.Parallel()
	net := start(t, simnet.Config{Powers: []int64{23, 22, 22, 33}})
	faulty := net.Nodes[3]
	lies := simnet.Options{Proposer: faulty, Edit: func(p *simnet.Proposal) {
		p.Txs = p.Txs[:1]
		p.EditEnvelope(func(e *types.MsgEnvelope) {
			*e = types.MsgEnvelope{Module: e.Module, Version: e.Version, Height: e.Height, Stalled: true}
		})
	}}
	for i, honest := range net.Nodes[:3] {
		net.Send(net.Accounts[i].Next(), honest)
		net.Send(net.Accounts[7].Next())
		runWith(net, 12, lies)
		net.Block(simnet.Options{Proposer: honest})
	}
	net.Run(3)
	for _, b := range net.Blocks[1:] {
		require.False(t, b.Summary().Stalled, "height %d", b.Height)
	}
}
