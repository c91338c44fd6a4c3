package abci_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// seal sends a transaction in a carrier, and returns the transaction.
func seal(net *simnet.Network, carrier *simnet.Account, inner []byte) []byte {
	net.Send(carrier.Seal(inner, simnet.DefaultGas))
	return inner
}

// withholding strips the shares from votes. A proposer still has its own.
func withholding(t *testing.T, nodes ...*simnet.Node) simnet.Options {
	return simnet.Options{Rewrite: func(n *simnet.Node, ext []byte) []byte {
		if slices.Contains(nodes, n) {
			return edited(t, func(e *types.Extension) { e.Shares = nil })(ext)
		}
		return ext
	}}
}

func TestShuffleKeepsSequencesAndCannotBeChosen(t *testing.T) {
	net := with(t, shuffled)
	txs := burst(net, net.Accounts, 24)
	net.Run(3)
	valid := net.Propose(simnet.Options{})
	require.ElementsMatch(t, txs, valid.Txs[1:])
	require.NotEqual(t, txs, valid.Txs[1:])
	rejects(t, net, valid, changes{
		"arrival order":  func(p *simnet.Proposal) { p.Txs = append(p.Txs[:1], txs...) },
		"another beacon": envelope(func(e *types.MsgEnvelope) { e.Unlocks[0][len(e.Unlocks[0])-1]++ }),
		"no beacon":      envelope(func(e *types.MsgEnvelope) { e.Unlocks = [][]byte{{}} }),
	})
	ranOnce(t, net, 1, txs...)
}

func TestNoShareIsReleasedForABlockThatIsNotFinal(t *testing.T) {
	net := with(t, blind, shuffled)
	inner := seal(net, net.Accounts[0], net.Accounts[1].Sign(simnet.Tx{Memo: "the secret"}))
	net.Run(1)
	sealing := net.Propose(simnet.Options{})
	require.Len(t, sealing.Txs, 2)
	for _, n := range net.Nodes {
		ext, err := voteext.Decode(n.Extend(sealing).Extension)
		require.NoError(t, err)
		require.Empty(t, ext.Shares)
	}
	net.NextRound()
	net.Run(2)
	exported, err := net.Nodes[0].App.FairOrderKeeper.ExportGenesis(net.Nodes[0].Context())
	require.NoError(t, err)
	require.Len(t, exported.Batches, 1)
	public, err := exported.Marshal()
	require.NoError(t, err)
	for _, b := range net.Blocks {
		public = append(public, bytes.Join(b.Txs, nil)...)
	}
	require.NotContains(t, string(public), "the secret")
	require.Empty(t, net.Nodes[0].Logged("the secret"))

	// The queue and its key outlive an export.
	net.Relaunch(app.ExportOptions{}, nil)
	ranOnce(t, net, 4, inner)
}

func TestCase13_KeyShareFileIsMissing(t *testing.T) {
	net := with(t, blind)
	node := net.Nodes[1]
	require.NoError(t, os.RemoveAll(filepath.Join(node.Home, "config", "fairorder")))
	node.Restart()
	ranOnce(t, net, 4, seal(net, net.Accounts[0], net.Accounts[0].Next()))
	require.NotEmpty(t, node.Errors())
	require.EqualValues(t, 4, net.Last().Summary().Reports)
}

func TestCase20_HostileCiphertexts(t *testing.T) {
	net := with(t, blind, func(p *types.Params) { p.MaxSealedTxs = 3 })
	victim, attacker := net.Accounts[0], net.Accounts[1]
	t.Run("wrapped again", func(t *testing.T) {
		require.ErrorContains(t, net.Nodes[0].Submit(attacker.Carry(victim.Encrypt([]byte("private")), 1)), "carrier refused")
	})
	t.Run("a flood, with bad ones first", func(t *testing.T) {
		garbage := net.Send(attacker.Carry(attacker.Encrypt([]byte("garbage")), 0))
		greedy := net.Send(attacker.Seal(attacker.Sign(simnet.Tx{Unordered: true}), 10))
		nested := net.Send(attacker.Seal(attacker.Seal([]byte("deeper"), 0), 1_000_000))
		var txs [][]byte
		for range 7 {
			txs = append(txs, seal(net, victim, victim.Next()))
		}
		ranInOrder(t, net, 8, txs...)
		require.Contains(t, net.Dropped(garbage), "does not decode")
		require.Contains(t, net.Dropped(greedy), "its carrier declared 10")
		require.Contains(t, net.Dropped(nested), "cannot be a carrier")
		require.Greater(t, net.Places(garbage)[0].Result.GasUsed, int64(100_000))
		for _, b := range net.Blocks {
			require.LessOrEqual(t, b.Summary().Taken, uint32(3))
		}
	})
	t.Run("shares withheld", func(t *testing.T) {
		inner := seal(net, victim, victim.Next())
		var later [][]byte
		for range 22 {
			net.Block(withholding(t, net.Nodes[:3]...))
			later = append(later, net.Send(attacker.Next()))
		}
		require.Empty(t, net.Places(inner))
		require.Equal(t, "full", net.Last().Summary().Ending, "the queue has reached its bound")
		ranInOrder(t, net, 6, append([][]byte{inner}, later...)...)
	})
}

func TestLostKeyFreesTheChainAndANewKeyFollows(t *testing.T) {
	net := with(t, blind, shuffled, func(p *types.Params) { p.RevealTimeout = 5 })
	lost := net.Key().Id
	inner := net.Accounts[0].Sign(simnet.Tx{Unordered: true})
	carrier, plain := net.Send(net.Accounts[0].Seal(inner, simnet.DefaultGas)), burst(net, net.Accounts[1:], 6)

	// One proposer alone cannot time a key out, however long it goes on.
	alone := withholding(t, net.Nodes[:3]...)
	alone.Proposer = net.Nodes[0]
	for range 12 {
		net.Block(alone)
	}
	require.Equal(t, lost, net.Key().Id)
	for range 4 {
		net.Block(withholding(t, net.Nodes[:3]...))
	}
	ranInOrder(t, net, 0, plain...)
	require.Contains(t, net.Dropped(carrier), "key was lost")
	require.Empty(t, net.Places(inner))

	net.AwaitKey()
	require.Greater(t, net.Key().Id, lost)
	ranOnce(t, net, 4, seal(net, net.Accounts[0], inner))
}

func TestCase35_RunOrQueuedTransactionIsSentAgain(t *testing.T) {
	net := with(t, blind)
	for _, tx := range [][]byte{net.Accounts[0].Next(), net.Accounts[0].Sign(simnet.Tx{Unordered: true})} {
		net.Send(tx, net.Nodes[:3]...)
		seal(net, net.Accounts[1], tx)
		net.Until(4, "it is queued", func() bool { return net.Nodes[0].Status(tx).State == arrivals.Queued })
		require.ErrorContains(t, net.Nodes[3].Submit(tx), "in the queue")
		ranOnce(t, net, 2, tx)

		again := net.Send(net.Accounts[1].Seal(tx, simnet.DefaultGas))
		net.Run(4)
		require.Contains(t, net.Dropped(again), "has been used")
		ranOnce(t, net, 0, tx)
	}
}

func TestCase36_SealedSuccessorOpensFirst(t *testing.T) {
	net := with(t, blind)
	a := net.Accounts[0]
	first, second := a.Next(), seal(net, a, a.Next())
	net.Run(3)
	ranInOrder(t, net, 4, seal(net, a, first), second)

	orphan := net.Send(a.Seal(a.Sign(at(9)), simnet.DefaultGas))
	net.Run(14)
	require.Contains(t, net.Dropped(orphan), "earlier sequence did not run")
}

func TestSealedCopyThatIsDroppedLeavesTheOriginal(t *testing.T) {
	net := with(t, blind)
	victim := net.Accounts[0]
	first, second := victim.Next(), net.Send(victim.Next())
	copied := net.Send(net.Accounts[1].Seal(second, simnet.DefaultGas))
	net.Run(10) // the copy is still held when the original is sealed, and gone before it opens
	ranInOrder(t, net, 5, net.Send(first), second)
	require.Contains(t, net.Dropped(copied), "earlier sequence did not run")
}

func TestCase37_SealedForgeryPaysForItsRoom(t *testing.T) {
	const blockGas = 2_000_000
	net := start(t, simnet.Config{Params: blind, Consensus: maxGas(blockGas)})
	victim, forger := net.Accounts[0], net.Accounts[1]
	forgery := func(gas uint64) []byte {
		return forger.Seal(victim.Sign(simnet.Tx{Sequence: new(uint64(0)), Gas: gas, Forged: true}), gas)
	}
	require.Error(t, net.Nodes[0].Submit(forgery(blockGas)), "its carrier cannot pay for a whole block and fit one")
	carrier := net.Send(forgery(blockGas * 3 / 4))
	ranInOrder(t, net, 6, burst(net, net.Accounts[:1], 4)...)
	require.Greater(t, net.Places(carrier)[0].Result.GasUsed, int64(blockGas*3/4))
}

func TestCase38_ProposerReadsABatchAndLeavesItShut(t *testing.T) {
	net := with(t, rule("none"), blind)
	victim, own := seal(net, net.Accounts[0], net.Accounts[0].Next()), net.Accounts[1].Next()
	net.Run(2)
	valid := net.Propose(simnet.Options{})
	require.Equal(t, [][]byte{victim}, valid.Txs[1:])
	shut := func(run [][]byte, queued ...[]byte) func(*simnet.Proposal) {
		return func(p *simnet.Proposal) {
			p.Txs = append(p.Txs[:1], run...)
			p.EditEnvelope(func(e *types.MsgEnvelope) { e.Unlocks, e.Opened, e.Queued = nil, 0, queued })
		}
	}
	rejects(t, net, valid, changes{"runs its own": shut([][]byte{own}), "runs its own and the copy": shut([][]byte{own, victim})})
	net.Block(simnet.Options{Edit: shut(nil, own, victim)})
	ranInOrder(t, net, 2, victim, own)
}
