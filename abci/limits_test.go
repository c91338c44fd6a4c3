package abci_test

import (
	"testing"

	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// The driver itself fails a block that is over max_bytes.
func withinGas(t *testing.T, blocks []*simnet.Block, limit int64) {
	t.Helper()
	for _, b := range blocks {
		var gas int64
		for _, result := range b.Result.TxResults {
			gas += result.GasWanted
		}
		require.LessOrEqual(t, gas, limit, "height %d", b.Height)
	}
}

func TestCase09_ManyTransactionsUnderSmallLimits(t *testing.T) {
	t.Run("max_bytes", func(t *testing.T) {
		net := start(t, simnet.Config{Consensus: maxBytes(50_000), Accounts: 40})
		ranInOrder(t, net, 40, burst(net, net.Accounts, 2000)...)
	})
	t.Run("max_gas", func(t *testing.T) {
		net := start(t, simnet.Config{Consensus: maxGas(3_100_000), Accounts: 40})
		ranInOrder(t, net, 30, burst(net, net.Accounts, 300)...)
		withinGas(t, net.Blocks, 3_100_000)
	})
}

func TestCase10_ReportsAreFullAndMaxBytesDrops(t *testing.T) {
	eachRule(t, func(t *testing.T, rule edit) {
		net := with(t, rule, func(p *types.Params) { p.MaxReportTxs, p.MaxVotingTxs = 150, 150 })
		motion, _ := net.Motion(net.NewConsensus(maxBytes(48_000)))
		net.Send(motion)
		ranInOrder(t, net, 30, burst(net, net.Accounts[1:], 700)...)
		require.EqualValues(t, 48_000, net.ConsensusParams().Block.MaxBytes)
	})
}

// `lab bench backlog` has this case at its full size.
func TestCase11_BacklogDrainsInOrderWithCappedReports(t *testing.T) {
	net := with(t, func(p *types.Params) { p.MaxReportBytes, p.MaxReportTxs = 1024, 40 })
	ranInOrder(t, net, 20, burst(net, net.Accounts, 500)...)
	for _, b := range net.Blocks {
		require.Less(t, len(b.Votes[0].Extension), 1024+64)
		require.LessOrEqual(t, len(b.Envelope().Roster), 40*32)
	}
}

func TestCase33_MaxGasDropsBelowATransactionOrABatch(t *testing.T) {
	t.Run("a due transaction", func(t *testing.T) {
		net := with(t)
		motion, _ := net.Motion(net.NewConsensus(maxGas(1_000_000)))
		net.Send(motion)
		net.Run(2)
		heavy, light := net.Send(net.Accounts[1].Sign(simnet.Tx{Gas: 2_000_000})), net.Send(net.Accounts[2].Next())
		ranOnce(t, net, 2, light)
		require.Contains(t, net.Dropped(heavy), "max_gas is 1000000")
		require.Empty(t, net.Places(heavy))
	})
	t.Run("a queued batch", func(t *testing.T) {
		net := with(t, shuffled)
		motion, _ := net.Motion(net.NewConsensus(maxGas(1_000_000)))
		net.Send(motion)
		net.Run(2)
		txs := burst(net, net.Accounts[1:], 22)
		net.Run(3)
		require.EqualValues(t, 1_000_000, net.ConsensusParams().Block.MaxGas)
		from := len(net.Blocks)
		ranOnce(t, net, 5, txs...)
		withinGas(t, net.Blocks[from:], 1_000_000)
	})
}

// leastForFour is the smallest block that four validators can order in. A commit's size depends on CometBFT's version.
var leastForFour = maxBytes(cmttypes.MaxOverheadForBlock + cmttypes.MaxHeaderBytes + cmttypes.MaxCommitBytes(4) + 32<<10)

func TestParametersUnderWhichAVoteCouldNotRunAreRefused(t *testing.T) {
	net := start(t, simnet.Config{Consensus: leastForFour})
	for cause, msg := range map[string]sdk.Msg{
		"4 validators need at least": net.NewConsensus(maxBytes(20_000)),
		"max_gas is 50000":           net.NewConsensus(maxGas(50_000)),
		"max_report_bytes is 10":     net.NewParams(func(p *types.Params) { p.MaxReportBytes = 10 }),
		`"fifo"`:                     net.NewParams(rule("fifo")),
		"raise that first":           net.NewParams(blind),
	} {
		motion, _ := net.Motion(msg)
		require.ErrorContains(t, net.Nodes[0].Submit(motion), cause)
	}
}

func TestOrderingIsSuspendedWhileValidatorsOutgrowTheBlock(t *testing.T) {
	net := start(t, simnet.Config{Powers: []int64{10, 10, 10, 10, 0}, Consensus: leastForFour})
	joiner := net.Nodes[4]
	net.Await(3, net.Send(joiner.Operator.Sign(simnet.Tx{Gas: 500_000, Msgs: []sdk.Msg{joiner.Join(10)}})))
	net.Run(4)
	require.Nil(t, net.Last().Summary())
	require.NotEmpty(t, net.Nodes[0].Logged("ordering is suspended"))
	net.Govern(net.NewConsensus(func(c *cmttypes.ConsensusParams) { c.Block.MaxBytes = 100_000 }))
	ranInOrder(t, net, 3, burst(net, net.Accounts[1:], 5)...)
	require.EqualValues(t, 5, net.Last().Summary().Reports)
}
