package abci_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// countsAsNoReport has the last node sign something else, late, and requires the
// next block to go on with the three other reports.
func countsAsNoReport(t *testing.T, net *simnet.Network, rewrite func([]byte) []byte) {
	t.Helper()
	faulty, tx := net.Nodes[3], net.Send(net.Accounts[0].Next())
	net.Block(simnet.Options{Rewrite: says(faulty, rewrite), Late: []*simnet.Node{faulty}})

	// A faulty proposer may keep it in the evidence. That block is valid too.
	honest := net.Propose(simnet.Options{})
	vote := net.LastVotes()[slices.Index(net.Validators(), faulty)]
	kept := honest.Clone()
	kept.EditEnvelope(func(e *types.MsgEnvelope) {
		e.Evidence = slices.DeleteFunc(e.Evidence, func(s types.SignedExtension) bool { return int(s.Position) == vote.Position })
		e.Evidence = slices.Insert(e.Evidence, vote.Position, types.SignedExtension{
			Position: uint32(vote.Position), PublicKey: publicKey(t, faulty, vote), Extension: vote.Extension, Signature: vote.Signature,
		})
	})
	require.True(t, net.Accepted(kept))

	b := net.Block(simnet.Options{})
	require.EqualValues(t, 3, b.Summary().Reports)
	require.Equal(t, [][]byte{tx}, b.Txs[1:])
	require.Less(t, len(b.Txs[0]), 4096, "an honest envelope carries no padding")
}

func publicKey(t *testing.T, n *simnet.Node, vote *simnet.Vote) []byte {
	validator, err := n.App.StakingKeeper.GetValidator(n.Context(), []byte(vote.Node.Operator.Address))
	require.NoError(t, err)
	key, err := validator.CmtConsPublicKey()
	require.NoError(t, err)
	encoded, err := key.Marshal()
	require.NoError(t, err)
	return encoded
}

func TestCase01_LateGarbageCountsAsNoReport(t *testing.T) {
	net := with(t)
	for _, garbage := range [][]byte{{0}, []byte("garbage"), bytes.Repeat([]byte{0xff}, 1_000_000)} {
		countsAsNoReport(t, net, func([]byte) []byte { return garbage })
	}
}

func TestCase02_PaddedReportIsRefusedOrLeftOut(t *testing.T) {
	net := with(t)
	padding := make([]byte, 500_000)
	for name, pad := range map[string]func([]byte) []byte{
		"unknown field": func(ext []byte) []byte {
			return protowire.AppendBytes(protowire.AppendTag(slices.Clone(ext), 99, protowire.BytesType), padding)
		},
		"report":      edited(t, func(e *types.Extension) { e.Report = append(e.Report, padding...) }),
		"bodies":      edited(t, func(e *types.Extension) { e.Bodies = [][]byte{padding} }),
		"key message": edited(t, func(e *types.Extension) { e.KeyMessage = padding }),
	} {
		vote := net.Nodes[3].Extend(net.Propose(simnet.Options{}))
		require.False(t, net.Nodes[0].Verify(vote.With(pad(vote.Extension))), name)
		countsAsNoReport(t, net, pad)
	}
	countsAsNoReport(t, net, edited(t, func(e *types.Extension) { e.Bodies = [][]byte{padding[:100_000]} }))
}

func TestCase03_TruncatedAndPartialExtensions(t *testing.T) {
	net := with(t, shuffled)
	faulty := net.Nodes[3]
	txs := burst(net, net.Accounts, 2)
	net.Run(2)
	txs = append(txs, burst(net, net.Accounts, 2)...)
	b := net.Block(simnet.Options{})
	position := slices.Index(net.Validators(), faulty)
	honest := b.Votes[position]

	var broken [][]byte
	for n := range honest.Extension {
		broken = append(broken, honest.Extension[:n])
	}
	for _, without := range []func(*types.Extension){
		func(e *types.Extension) { e.Version = 0 },
		func(e *types.Extension) { e.BlockHash = nil },
		func(e *types.Extension) { e.Report = nil },
		func(e *types.Extension) { e.Report = e.Report[:len(e.Report)/2] },
		func(e *types.Extension) { e.Shares[0].Shares = nil },
		func(e *types.Extension) { e.Shares[0].Shares = e.Shares[0].Shares[:30] },
		func(e *types.Extension) { e.Shares = nil },
	} {
		broken = append(broken, edited(t, without)(honest.Extension))
	}
	for _, ext := range broken {
		votes := net.LastVotes()
		votes[position] = honest.With(ext)
		net.Nodes[1].Verify(votes[position])
		p := net.Nodes[0].Propose(votes)
		require.True(t, net.Nodes[1].Process(p))
		require.Len(t, p.Txs, 3, "the first batch opens without that vote")
	}
	ranOnce(t, net, 4, txs...)
}

func TestCase04_ReportOrShareFromElsewhereIsNotCounted(t *testing.T) {
	net := with(t)
	earlier := net.Block(simnet.Options{}).Votes[slices.Index(net.Validators(), net.Nodes[3])].Extension
	countsAsNoReport(t, net, func([]byte) []byte { return earlier })
	countsAsNoReport(t, net, edited(t, func(e *types.Extension) { e.BlockHash[0]++ }))

	// With one validator absent the threshold needs all the others, so a share
	// for an earlier batch leaves this one shut.
	net = with(t, rule("none"), shuffled)
	var old []byte
	for range 2 {
		tx := net.Send(net.Accounts[0].Next())
		net.Run(1)
		replay := old != nil
		net.Block(simnet.Options{Absent: net.Nodes[:1], Rewrite: says(net.Nodes[3], edited(t, func(e *types.Extension) {
			if old == nil {
				old = e.Shares[0].Shares
			}
			e.Shares[0].Shares = old
		}))})
		require.Equal(t, replay, len(net.Block(simnet.Options{}).Txs) == 1)
		ranOnce(t, net, 2, tx)
	}
}

func TestCase07_OneValidatorOff(t *testing.T) {
	eachRule(t, func(t *testing.T, rule edit) {
		net := with(t, rule)
		net.Nodes[2].Stop()
		ranInOrder(t, net, 2, burst(net, net.Accounts, 20)...)
	})
}

func TestCase12_VerifyAcceptsWhatExtendMakes(t *testing.T) {
	net := start(t, simnet.Config{Consensus: maxBytes(100_000)})
	check := func() {
		burst(net, net.Accounts, 40)
		p := net.Propose(simnet.Options{})
		for _, n := range net.Nodes {
			vote := n.Extend(p)
			require.NotEmpty(t, vote.Extension)
			for _, other := range net.Nodes {
				require.True(t, other.Verify(vote))
			}
		}
		net.Run(1)
	}
	for _, skew := range []time.Duration{time.Hour, -time.Hour, -80 * 365 * 24 * time.Hour, 250 * 365 * 24 * time.Hour} {
		net.Nodes[1].Skew = skew
		check()
	}
	net.Nodes[1].Skew = 0
	net.Nodes[1].Restart()
	for _, change := range []edit{
		tinyReports,
		func(p *types.Params) { p.MaxReportBytes, p.MaxReportTxs, p.MaxWantedBytes = 1024, 32768, 512 },
		all(rule("themis"), shuffled),
		func(p *types.Params) { p.MaxReportBytes, p.MaxVotingTxs, p.MaxWantedBytes = 64<<10, 2048, 256<<10 },
	} {
		net.Govern(net.NewParams(change))
		check()
	}
}

func TestCase24_WrongClockCountsAsOneFault(t *testing.T) {
	for name, c := range map[string]struct {
		skew time.Duration
		says string
	}{
		"ahead":  {time.Hour, "clock differs"},
		"behind": {-time.Hour, "clock stepped back"},
	} {
		t.Run(name, func(t *testing.T) {
			net := with(t)
			net.Run(2)
			net.Nodes[0].Skew = c.skew
			ranInOrder(t, net, 2, burst(net, net.Accounts, 20)...)
			require.NotEmpty(t, net.Nodes[0].Logged(c.says))
			require.Empty(t, net.Nodes[1].Logged("clock"))
		})
	}
}

func TestCase27_TwoReportsForOneRound(t *testing.T) {
	eachRule(t, func(t *testing.T, rule edit) {
		net := with(t, rule)
		txs := burst(net, net.Accounts, 3)
		b := net.Block(simnet.Options{})
		other := net.LastVotes()
		other[0] = lie(t, net, b.Proposal, other[0], txs[2], txs[1], cmttypes.Tx("never sent"))
		for _, votes := range [][]*simnet.Vote{net.LastVotes(), other} {
			p := net.Nodes[1].Propose(votes)
			require.Len(t, p.Envelope().Evidence, 4)
			require.True(t, net.Accepted(p))
			require.Equal(t, txs, p.Txs[1:])
		}
		ranInOrder(t, net, 1, txs...)
	})
}
