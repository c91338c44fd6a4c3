package abci_test

import (
	"slices"
	"testing"
	"time"

	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/authz"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

type changes = map[string]func(*simnet.Proposal)

// due makes a proposal that holds the given number of transactions.
func due(t *testing.T, net *simnet.Network, count int) *simnet.Proposal {
	txs := burst(net, net.Accounts, count)
	net.Run(1)
	p := net.Propose(simnet.Options{})
	require.Equal(t, txs, p.Txs[1:])
	return p
}

func hashOf(tx []byte) []byte { return txinfo.Join([]txinfo.Hash{txinfo.Sum(tx)}) }

func TestCase05_ProposerEditsPowersOrRepeatsAVote(t *testing.T) {
	net := start(t, simnet.Config{Powers: []int64{40, 30, 20, 10}})
	rejects(t, net, due(t, net, 2), changes{
		"repeats a vote":               envelope(func(e *types.MsgEnvelope) { e.Evidence[1] = e.Evidence[0] }),
		"gives a vote another's power": envelope(func(e *types.MsgEnvelope) { e.Evidence[0], e.Evidence[0].Position = e.Evidence[3], 0 }),
		"invents a validator":          envelope(func(e *types.MsgEnvelope) { e.Evidence[3].Position = 1 << 31 }),
		"changes a report":             envelope(func(e *types.MsgEnvelope) { e.Evidence[3].Extension = e.Evidence[3].Extension[:36] }),
		"drops a signature":            envelope(func(e *types.MsgEnvelope) { e.Evidence[3].Signature = nil }),
		"drops a key":                  envelope(func(e *types.MsgEnvelope) { e.Evidence[3].PublicKey = nil }),
		"keeps under two thirds":       envelope(func(e *types.MsgEnvelope) { e.Evidence = e.Evidence[1:] }),
		"claims another round":         func(p *simnet.Proposal) { p.LastCommit.Round++ },
	})
}

func TestCase06_BytesOnAnAbsentVoteAreNeverRead(t *testing.T) {
	net := with(t)
	rejects(t, net, due(t, net, 2), changes{
		"evidence for a vote marked absent": func(p *simnet.Proposal) {
			p.LastCommit.Votes = slices.Clone(p.LastCommit.Votes)
			p.LastCommit.Votes[2].BlockIdFlag = cmtproto.BlockIDFlagAbsent
		},
	})
	b := net.Block(simnet.Options{Omit: net.Nodes[:1]})
	require.Len(t, b.Envelope().Evidence, 3)
	require.Len(t, b.Txs, 3)
}

func TestCase14_EveryEntryDecodesAndTheEnvelopeSucceeds(t *testing.T) {
	net := with(t, shuffled, blind)
	inner := net.Accounts[1].Next()
	net.Send(net.Accounts[1].Seal(inner, simnet.DefaultGas))
	net.Send(net.Accounts[2].Carry(net.Accounts[2].Encrypt([]byte("junk")), 0))
	ranOnce(t, net, 5, net.Send(net.Accounts[0].Next()), inner)

	config, seen := net.Nodes[0].App.Encoding().TxConfig, map[string]bool{}
	for _, b := range net.Blocks {
		require.Len(t, b.Result.TxResults, len(b.Txs))
		require.True(t, b.Result.TxResults[0].IsOK())
		for _, entry := range b.Txs {
			tx, err := config.TxDecoder()(entry)
			require.NoError(t, err)
			_, err = tx.GetMsgsV2()
			require.NoError(t, err)
			_, err = config.TxJSONEncoder()(tx)
			require.NoError(t, err)
			require.False(t, seen[string(entry)], "an entry repeats, and would overwrite its result in the index")
			seen[string(entry)] = true
		}
	}
}

func TestCase15_EnvelopeMissingDoubledOrFromAUser(t *testing.T) {
	net := with(t)
	valid := due(t, net, 2)
	rejects(t, net, valid, changes{
		"empty block":     func(p *simnet.Proposal) { p.Txs = nil },
		"missing":         func(p *simnet.Proposal) { p.Txs = p.Txs[1:] },
		"doubled":         func(p *simnet.Proposal) { p.Txs = slices.Insert(p.Txs, 0, p.Txs[0]) },
		"last":            func(p *simnet.Proposal) { p.Txs = append(p.Txs[1:], p.Txs[0]) },
		"a bank send":     func(p *simnet.Proposal) { p.Txs = p.Txs[1:2] },
		"empty bytes":     func(p *simnet.Proposal) { p.Txs[0] = nil },
		"padded":          func(p *simnet.Proposal) { p.Txs[0] = append(slices.Clone(p.Txs[0]), 0x1a, 0) },
		"the last one":    func(p *simnet.Proposal) { p.Txs = net.Last().Txs[:1] },
		"a later version": envelope(func(e *types.MsgEnvelope) { e.Version++ }),
		"a full fallback": envelope(func(e *types.MsgEnvelope) { e.Fallback = true }),
	})

	user := net.Accounts[5]
	own := &types.MsgEnvelope{Module: user.Address.String(), Version: 1}
	wrapped := authz.NewMsgExec(user.Address, []sdk.Msg{own})
	proposed, err := govv1.NewMsgSubmitProposal([]sdk.Msg{own}, simnet.Coins(1), user.Address.String(), "", "t", "s", false)
	require.NoError(t, err)
	require.ErrorContains(t, net.Nodes[0].Submit(valid.Txs[0]), "only a proposer")
	for _, msg := range []sdk.Msg{own, &wrapped, proposed} {
		require.ErrorContains(t, net.Nodes[0].Submit(user.Sign(simnet.Tx{Msgs: []sdk.Msg{msg}})), "only a proposer")
	}

	// Under no rule the proposer picks, but it still cannot add a second envelope.
	net = with(t, rule("none"), shuffled)
	rejects(t, net, net.Propose(simnet.Options{}), changes{
		"queued": envelope(func(e *types.MsgEnvelope) { e.Queued = valid.Txs[:1] }),
	})
}

func TestFallbackKeepsTheRosterAndLosesNothing(t *testing.T) {
	net := with(t)
	txs := burst(net, net.Accounts, 200)
	net.Run(1)
	b := net.Block(simnet.Options{Edit: func(p *simnet.Proposal) {
		p.Txs = p.Txs[:1]
		p.EditEnvelope(func(e *types.MsgEnvelope) {
			*e = types.MsgEnvelope{Module: e.Module, Version: e.Version, Height: e.Height, Fallback: true}
		})
	}})
	require.Equal(t, "fallback", b.Summary().Ending)
	require.Less(t, len(b.Votes[0].Extension), 2*len(txs), "reports still name transactions by the roster")
	ranInOrder(t, net, 1, txs...)
}

func TestCase17_NodeThatNeverSawATransaction(t *testing.T) {
	net := with(t)
	tx := net.Send(net.Accounts[0].Next(), net.Nodes[:3]...)
	net.Run(1)
	net.Block(simnet.Options{Proposer: net.Nodes[0], SkipProcess: true, Absent: net.Nodes[3:]})
	ranOnce(t, net, 0, tx)
	require.Equal(t, net.Nodes[0].App.LastCommitID(), net.Nodes[3].App.LastCommitID())
}

func TestCase21_ProposerSwapsInsertsSkipsOrAppends(t *testing.T) {
	eachRule(t, func(t *testing.T, rule edit) {
		net := with(t, rule)
		valid, own := due(t, net, 3), net.Accounts[7].Next()
		rejects(t, net, valid, changes{
			"swaps":         func(p *simnet.Proposal) { p.Txs[1], p.Txs[2] = p.Txs[2], p.Txs[1] },
			"inserts first": func(p *simnet.Proposal) { p.Txs = slices.Insert(p.Txs, 1, own) },
			"appends":       func(p *simnet.Proposal) { p.Txs = append(p.Txs, own) },
			"appends junk":  func(p *simnet.Proposal) { p.Txs = append(p.Txs, []byte("junk")) },
			"repeats":       func(p *simnet.Proposal) { p.Txs = append(p.Txs, p.Txs[3]) },
			"skips":         func(p *simnet.Proposal) { p.Txs = slices.Delete(p.Txs, 2, 3) },
			"calls its own opened": func(p *simnet.Proposal) {
				p.Txs = slices.Insert(p.Txs, 1, own)
				p.EditEnvelope(func(e *types.MsgEnvelope) { e.Opened = 1 })
			},
			"repeats a roster entry": envelope(func(e *types.MsgEnvelope) { e.Roster = slices.Repeat(hashOf(own), 2) }),
			"offers too many":        envelope(func(e *types.MsgEnvelope) { e.Offered = slices.Repeat([][]byte{own}, 257) }),
		})

		// All that it may do is end the block, which is counted and loses nothing.
		b := net.Block(simnet.Options{Edit: func(p *simnet.Proposal) { p.Txs = p.Txs[:2] }})
		require.Equal(t, "early", b.Summary().Ending)
		ranInOrder(t, net, 1, valid.Txs[1:]...)
	})
}

func TestCase25_ProposerCallsABodyMissingThatIsInTheEvidence(t *testing.T) {
	net := with(t)
	tx, behind := net.Send(net.Accounts[0].Next(), net.Nodes[:3]...), net.Send(net.Accounts[1].Next())
	net.Run(1)
	b := net.Block(simnet.Options{Proposer: net.Nodes[3]})
	require.Equal(t, "missing", b.Summary().Ending)
	require.Equal(t, hashOf(tx), b.Envelope().Wanted)

	valid := net.Propose(simnet.Options{Proposer: net.Nodes[3]})
	require.Equal(t, [][]byte{tx, behind}, valid.Txs[1:], "the body reaches the proposer in the evidence")
	wants := func(body []byte) func(*simnet.Proposal) {
		return func(p *simnet.Proposal) {
			p.Txs = p.Txs[:1]
			p.EditEnvelope(func(e *types.MsgEnvelope) { e.Wanted = hashOf(body) })
		}
	}
	rejects(t, net, valid, changes{"again": wants(tx), "a later one": wants(behind), "one that is not due": wants([]byte("other"))})
}

func TestCase32_HoldingAndDroppingAreCheckedByAllAlike(t *testing.T) {
	net := with(t)
	a, seen := net.Accounts[0], net.Nodes[:3]
	// Sequence 0 is split three ways, so 1 is due before it.
	for _, n := range seen {
		net.Send(rival(a, 0, n), n)
	}
	held := net.Send(a.Sign(at(1)), seen...)
	late := net.Send(net.Accounts[1].Sign(simnet.Tx{Timeout: net.Now().Add(2 * time.Second)}), seen...)
	fine := net.Send(net.Accounts[2].Next(), seen...)
	// The votes are signed well after their reports, so the next block's time is past the timeout.
	for _, v := range net.Block(simnet.Options{}).Votes {
		v.Time = v.Time.Add(time.Second)
	}

	valid := net.Propose(simnet.Options{Proposer: net.Nodes[0]})
	require.Equal(t, [][]byte{held, late}, valid.Envelope().Passed)
	require.Equal(t, [][]byte{fine}, valid.Txs[1:])
	rewrite := func(passed [][]byte, run ...[]byte) func(*simnet.Proposal) {
		return func(p *simnet.Proposal) {
			p.Txs = append(p.Txs[:1], run...)
			p.EditEnvelope(func(e *types.MsgEnvelope) { e.Passed = passed })
		}
	}
	rejects(t, net, valid, changes{
		"runs the held one":      rewrite([][]byte{late}, held, fine),
		"runs the timed-out one": rewrite([][]byte{held}, late, fine),
		"passes a good one":      rewrite([][]byte{held, late, fine}),
		"withholds the bodies":   rewrite(nil, fine),
	})
	net.Block(simnet.Options{Proposer: net.Nodes[0]})
	require.Contains(t, net.Dropped(late), "timed out")
	ranOnce(t, net, 8, held)
}
