package abci_test

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"slices"
	"testing"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/node/shares"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// gossiping is a blind chain whose share messages are caught, and go nowhere.
type gossiping struct {
	*simnet.Network
	sent map[*simnet.Node][][]byte
}

func catchShares(t testing.TB, config simnet.Config) gossiping {
	config.Params, config.AppMempool = all(rule("none"), blind, shuffled), true
	g := gossiping{Network: start(t, config), sent: map[*simnet.Node][][]byte{}}
	g.Gossip = func(from *simnet.Node, message []byte) {
		if shares.IsMessage(message) {
			g.sent[from] = append(g.sent[from], message)
		}
	}
	return g
}

// sealBatch runs a block that seals one transaction.
func (g gossiping) sealBatch() (inner []byte) {
	clear(g.sent)
	inner = seal(g.Network, g.Accounts[0], g.Accounts[1].Next())
	g.Run(1)
	return inner
}

func (g gossiping) own(node int) []byte { return g.sent[g.Nodes[node]][0] }

// negated is another point of the group, so only a pairing shows it to be wrong.
func negated(shares []byte) []byte {
	shares = slices.Clone(shares)
	shares[len(shares)-48] ^= 0x20
	return shares
}

func TestGossipedSharesOpenABatchInTheNextBlock(t *testing.T) {
	net := catchShares(t, simnet.Config{Powers: []int64{100, 100, 100, 100, 0}})
	inner, proposer, sentry := net.sealBatch(), net.Nodes[0], net.Nodes[4]
	require.Empty(t, net.sent[sentry])
	for _, bad := range [][]byte{negated(net.own(1)), append(slices.Clone(net.own(1)), 0)} {
		require.Error(t, sentry.Receive(bad))
	}
	for _, node := range []int{1, 2, 3, 0} {
		require.NoError(t, sentry.Receive(net.own(node)))
	}
	require.Equal(t, [][]byte{net.own(1), net.own(2), net.own(3)}, net.sent[sentry], "it relays nothing bad, and only up to the threshold")
	require.Empty(t, sentry.Errors())

	require.ErrorContains(t, proposer.Submit(net.own(1)), "tx parse error", "a client cannot send shares")
	require.NoError(t, proposer.Receive(net.own(1)))
	require.Empty(t, net.Propose(simnet.Options{Proposer: proposer}).Envelope().Unlocks)
	require.NoError(t, proposer.Receive(net.own(2)))
	later := net.Send(net.Accounts[2].Next())
	b := net.Block(simnet.Options{Proposer: proposer})
	require.Equal(t, [][]byte{inner}, b.Txs[1:], "nothing that the reader proposes gets ahead")
	require.True(t, b.Summary().OpenedEarly)
	for _, vote := range b.Votes {
		require.Empty(t, vote.Extension, "the votes are spared them")
	}

	// With no gossip delivered, the votes bring the shares.
	net.Run(1)
	require.Empty(t, net.Places(later))
	net.Await(1, later)
	require.False(t, net.Last().Summary().OpenedEarly)
	for _, b := range net.Blocks {
		require.False(t, bytes.Contains(bytes.Join(b.Txs, nil), net.own(1)))
	}
}

func TestSharesLeaveOnlyAfterCommitAndMayArriveBeforeIt(t *testing.T) {
	net := catchShares(t, simnet.Config{})
	slow := net.Nodes[3]
	inner := seal(net.Network, net.Accounts[0], net.Accounts[1].Next())
	silent := func(when string) {
		res, err := slow.App.ReapTxs(&cmtabci.RequestReapTxs{})
		require.NoError(t, err)
		require.Empty(t, res.Txs, when)
	}
	undecided := net.Propose(simnet.Options{Proposer: slow})
	require.True(t, net.Accepted(undecided))
	slow.Extend(undecided)
	silent("after a precommit")

	slow.Cut = true
	net.NextRound()
	net.Run(1)
	slow.Finalize()
	for _, early := range [][]byte{negated(net.own(0)), net.own(0), net.own(1)} {
		require.NoError(t, slow.Receive(early))
	}
	silent("after FinalizeBlock")
	slow.Commit()
	slow.Cut = false
	require.Equal(t, [][]byte{net.own(0), net.own(1)}, net.sent[slow][1:])
	require.Equal(t, [][]byte{inner}, net.Block(simnet.Options{Proposer: slow}).Txs[1:])
}

func TestAFloodOfBadSharesIsBoundedAndCostsOneBlock(t *testing.T) {
	net := catchShares(t, simnet.Config{})
	inner, victim := net.sealBatch(), net.Nodes[0]
	refusedAfter := func(change func(message []byte, i int)) int {
		for i := range 5000 {
			message := slices.Clone(net.own(1))
			change(message, i)
			res, err := victim.App.InsertTx(&cmtabci.RequestInsertTx{Tx: message})
			require.NoError(t, err)
			if res.Code == cmtabci.CodeTypeRetry {
				return i
			}
		}
		return -1
	}
	require.Equal(t, 1024, refusedAfter(func(m []byte, i int) { binary.BigEndian.PutUint64(m[5:], uint64(1000+i)) }), "kept for heights to come")
	require.InDelta(t, 200, refusedAfter(func(m []byte, _ int) { clear(m[len(m)-96:]) }), 50, "checked in vain")
	net.Await(2, inner)

	inner = net.sealBatch()
	require.NoError(t, victim.Receive(net.own(1)))
	require.NoError(t, victim.Receive(net.own(2)))
	require.Equal(t, [][]byte{inner}, net.Block(simnet.Options{Proposer: victim}).Txs[1:])
}

func TestThePolicyTurnsEarlyOpeningOff(t *testing.T) {
	net := catchShares(t, simnet.Config{Genesis: func(state map[string]json.RawMessage) {
		simnet.EditGenesis(state, types.ModuleName, func(g *types.GenesisState) { g.Policy = &types.Policy{NoEarlyOpening: true} })
	}})
	net.Await(2, net.sealBatch())
	require.Empty(t, net.sent)
}

func TestCase50_SharesFromDifferentBlocksAddUp(t *testing.T) {
	net := with(t, rule("none"), blind, func(p *types.Params) { p.RevealTimeout = 5 })
	key, faulty := net.Key().Id, net.Nodes[3]
	// No commit has more than two good shares, and the proposer's own is one of them.
	block := func(proposer, late int, spoil func([]byte) []byte) {
		net.Block(simnet.Options{
			Proposer: net.Nodes[proposer], Omit: net.Nodes[late : late+1],
			Rewrite: says(faulty, edited(t, func(ext *types.Extension) {
				for i := range ext.Shares {
					ext.Shares[i].Shares = spoil(ext.Shares[i].Shares)
				}
			})),
		})
	}
	withhold := func([]byte) []byte { return []byte{1} }
	for _, spoil := range []func([]byte) []byte{withhold, negated} {
		inner := seal(net, net.Accounts[0], net.Accounts[1].Next())
		net.Run(1)
		block(0, 1, spoil)
		block(0, 1, spoil)
		require.Empty(t, net.Places(inner))
		block(2, 0, spoil)
		require.Len(t, net.Places(inner), 1)
	}

	// A validator's bad share does not displace its good one of the block before.
	inner := seal(net, net.Accounts[0], net.Accounts[1].Next())
	net.Run(1)
	net.Block(withholding(t, net.Nodes[:3]...))
	block(0, 1, negated)
	require.Empty(t, net.Places(inner))
	block(0, 1, negated)
	require.Len(t, net.Places(inner), 1)
	require.Equal(t, key, net.Key().Id)
}
