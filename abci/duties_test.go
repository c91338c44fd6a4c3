package abci_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func silence([]byte) []byte { return nil }

func runWith(net *simnet.Network, blocks int, o simnet.Options) {
	for range blocks {
		net.Block(o)
	}
}

func jailed(t *testing.T, net *simnet.Network, n *simnet.Node) bool {
	current := net.Current()
	v, err := current.App.StakingKeeper.GetValidator(current.Context(), sdk.ValAddress(n.Operator.Address))
	require.NoError(t, err)
	return v.Jailed
}

func TestMissedReportsAreCountedOverAWindow(t *testing.T) {
	t.Parallel()
	net := with(t)
	net.Govern(simnet.NewPolicy(types.Policy{DutyWindowBlocks: 20}))
	var told uint32
	for _, n := range net.Nodes {
		n.App.FairOrderKeeper.OnMissedDuties(func(_ sdk.Context, _, total types.Misses) error { told = total.Reports; panic("a hook's own trouble") })
	}
	runWith(net, 12, simnet.Options{Rewrite: says(net.Nodes[3], silence)})
	net.Run(4)
	require.InDelta(t, 11, net.Nodes[3].Duties().Reports, 1)
	require.Equal(t, told, net.Nodes[3].Duties().Reports)
	require.Zero(t, net.Nodes[0].Duties().Blocks)
	require.False(t, jailed(t, net, net.Nodes[3]), "jailing is off by default")
	net.Run(20)
	require.Zero(t, net.Nodes[3].Duties().Blocks)
}

func TestReportFarBehindCountsUnlessItIsFull(t *testing.T) {
	t.Parallel()
	net := with(t, tinyReports)
	slow, full := net.Nodes[2], net.Nodes[3]
	// A client fills one node's reports with what no other has, so its cutoff stands still.
	for range 600 {
		net.Send(net.Accounts[0].Sign(simnet.Tx{Unordered: true}), full)
	}
	slow.Skew = -time.Minute
	slow.Restart()
	runWith(net, 9, simnet.Options{Wait: 5 * time.Second, Edit: envelope(func(e *types.MsgEnvelope) { e.Offered = nil })})
	require.Zero(t, full.Duties().Blocks)
	slow.Skew = 0

	net = with(t)
	net.Nodes[2].Skew = -time.Minute
	net.Nodes[2].Restart()
	net.Run(9)
	require.NotZero(t, net.Nodes[2].Duties().Reports)
}

// The victim truly misses shares, which must not confirm the reports that one proposer hides.
func TestProposerCannotFrameAValidator(t *testing.T) {
	t.Parallel()
	net := with(t, shuffled)
	victim, framer := net.Nodes[0], net.Nodes[3]
	for range 24 {
		net.Send(net.Accounts[0].Next())
		o := simnet.Options{Rewrite: says(victim, edited(t, func(ext *types.Extension) { ext.Shares = nil }))}
		if net.Proposer() == framer {
			o.Commit = func(votes []*simnet.Vote) {
				at := slices.Index(net.Validators(), victim)
				votes[at] = votes[at].With(nil)
			}
		}
		net.Block(o)
	}
	require.NotZero(t, victim.Duties().Shares)
	require.Zero(t, victim.Duties().Reports)
}

func TestMissedSharesAndBatchesLeftShutAreCounted(t *testing.T) {
	t.Parallel()
	net := with(t, shuffled)
	withholder, idler := net.Nodes[2], net.Nodes[3]
	for range 16 {
		net.Send(net.Accounts[0].Next())
		o := simnet.Options{Rewrite: says(withholder, edited(t, func(ext *types.Extension) { ext.Shares = nil }))}
		if net.Proposer() == idler {
			o.Edit = func(p *simnet.Proposal) {
				p.Txs = p.Txs[:1]
				p.EditEnvelope(func(e *types.MsgEnvelope) { e.Unlocks, e.Opened = nil, 0 })
			}
		}
		net.Block(o)
	}
	require.Greater(t, withholder.Duties().Shares, uint32(8))
	require.GreaterOrEqual(t, idler.Duties().Openings, uint32(2))
	require.Zero(t, withholder.Duties().Reports+withholder.Duties().Openings+idler.Duties().Shares+net.Nodes[0].Duties().Blocks)
}

func TestJailingNeverStopsBlocksOrOrdering(t *testing.T) {
	t.Parallel()
	net := with(t)
	net.Govern(simnet.NewPolicy(types.Policy{DutyWindowBlocks: 10, JailMissedPercent: 50}))
	silent, down := net.Nodes[3], net.Nodes[2]
	down.Stop()
	runWith(net, 16, simnet.Options{Rewrite: says(silent, silence)})
	require.Greater(t, silent.Duties().Blocks, uint32(5))
	require.False(t, jailed(t, net, silent), "blocks need its vote")

	down.Restart()
	runWith(net, 8, simnet.Options{Rewrite: says(silent, silence)})
	require.True(t, jailed(t, net, silent))
	require.Len(t, net.Validators(), 3)
	ranOnce(t, net, 2, net.Send(net.Accounts[0].Next()))
}

// Each commit closes at two thirds, with the silent validator's vote among them.
func TestCase44_ReportsAddUpAcrossBlocks(t *testing.T) {
	eachRule(t, func(t *testing.T, rule edit) {
		for name, late := range map[string]func(net *simnet.Network, honest []*simnet.Node) *simnet.Node{
			"a different one is late": func(net *simnet.Network, honest []*simnet.Node) *simnet.Node {
				return honest[(slices.Index(honest, net.Proposer())+4)%3]
			},
			"the same one is late but in its own turn": func(net *simnet.Network, honest []*simnet.Node) *simnet.Node {
				if net.Proposer() == honest[0] {
					return honest[1]
				}
				return honest[0]
			},
		} {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				net := with(t, rule)
				var txs [][]byte
				from := net.Height()
				for i := range 26 {
					if i < 20 {
						txs = append(txs, net.Send(net.Accounts[i%8].Next()))
					}
					net.Block(simnet.Options{Omit: []*simnet.Node{late(net, net.Nodes[:3])}, Rewrite: says(net.Nodes[3], silence)})
				}
				ranInOrder(t, net, 0, txs...)
				longest := int64(0)
				for i, tx := range txs {
					longest = max(longest, net.Places(tx)[0].Height-from-int64(i))
				}
				t.Logf("the longest wait is %d blocks", longest)
				require.LessOrEqual(t, longest, int64(6))
			})
		}
	})
}

func TestCase46_PaddingFollowsWhatIsSwitchedOn(t *testing.T) {
	t.Parallel()
	net := with(t)
	junk := func(n int) []byte { return bytes.Repeat([]byte{1}, n) }
	for name, c := range map[string]struct {
		pad      func(*types.Extension)
		verifies bool
	}{
		"report":      {func(e *types.Extension) { e.Report = junk(9000) }, false},
		"key message": {func(e *types.Extension) { e.KeyMessage = junk(60_000) }, false},
		"shares":      {func(e *types.Extension) { e.Shares = []types.BatchShares{{Shares: junk(120_000)}} }, false},
		"bodies":      {func(e *types.Extension) { e.Bodies = [][]byte{junk(70_000)} }, false},
		"app":         {func(e *types.Extension) { e.App = junk(200_000) }, false},
		// VerifyVoteExtension is not given the block, and so cannot tell what it wants.
		"unwanted body": {func(e *types.Extension) { e.Bodies = [][]byte{junk(60_000)} }, true},
	} {
		padder := net.Nodes[3]
		honest := padder.Extend(net.Propose(simnet.Options{}))
		require.Equal(t, c.verifies, net.Nodes[0].Verify(honest.With(edited(t, c.pad)(honest.Extension))), name)
		net.Block(simnet.Options{Late: net.Nodes[3:], Rewrite: says(padder, edited(t, c.pad))})
		require.Less(t, simnet.Size(net.Block(simnet.Options{}).Txs...), int64(2000), name)
	}
}

func TestCase43_CheckingProposalsIsMeteredAndReadsOnce(t *testing.T) {
	t.Parallel()
	gasFor := func(validators, msgs int, msg func(*simnet.Network) sdk.Msg) int64 {
		net := simnet.NewWithStandIns(t, 1, simnet.Config{Powers: slices.Repeat([]int64{1}, validators)})
		a := net.Accounts[0]
		submit, err := govv1.NewMsgSubmitProposal(slices.Repeat([]sdk.Msg{msg(net)}, msgs), nil, a.Address.String(), "", "t", "s", false)
		require.NoError(t, err)
		res, err := net.Nodes[0].App.CheckTx(&cmtabci.RequestCheckTx{Tx: a.Sign(simnet.Tx{Msgs: []sdk.Msg{submit}, Gas: 1_000_000})})
		require.NoError(t, err)
		require.True(t, res.IsOK(), res.Log)
		return res.GasUsed
	}
	params := func(net *simnet.Network) sdk.Msg { return net.NewParams(shuffled) }
	forValidators := gasFor(100, 1, params) - gasFor(4, 1, params)
	require.Greater(t, forValidators, int64(96*30))
	require.Equal(t, forValidators, gasFor(100, 50, params)-gasFor(4, 50, params))
}

// The key is replaced, its holders lose their shares of it, and someone seals to it.
func TestCase47_CiphertextForADeadKeyCostsOnlyItself(t *testing.T) {
	t.Parallel()
	net := with(t, blind, shuffled)
	doomed := net.Accounts[0].Next()
	stale := net.Accounts[0].Seal(doomed, simnet.DefaultGas)
	for _, n := range net.Nodes[:2] {
		require.NoError(t, os.Remove(filepath.Join(n.Home, "config", "fairorder", "key-1.json")))
		n.Restart()
	}
	net.Until(40, "a new key", func() bool { return net.Key().Id == 2 })
	sealed, plain := net.Accounts[1].Next(), net.Accounts[2].Next()
	net.Send(stale)
	net.Send(net.Accounts[1].Seal(sealed, simnet.DefaultGas))
	ranOnce(t, net, 9, net.Send(plain), sealed)
	require.Contains(t, net.Dropped(stale), "its key was lost")
	require.Empty(t, net.Places(doomed))
	require.EqualValues(t, 2, net.Key().Id)
}
