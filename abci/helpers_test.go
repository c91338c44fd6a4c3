package abci_test

import (
	"testing"

	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

type edit = func(*types.Params)

func rule(name string) edit       { return func(p *types.Params) { p.ArrivalRule = name } }
func shuffled(p *types.Params)    { p.Shuffle = true }
func blind(p *types.Params)       { p.Blind = true }
func tinyReports(p *types.Params) { p.MaxReportTxs, p.MaxVotingTxs = 16, 16 }

func all(edits ...edit) edit {
	return func(p *types.Params) {
		for _, e := range edits {
			e(p)
		}
	}
}

func maxBytes(n int64) func(*cmttypes.ConsensusParams) {
	return func(c *cmttypes.ConsensusParams) { c.Block.MaxBytes, c.Evidence.MaxBytes = n, 1000 }
}

func maxGas(n int64) func(*cmttypes.ConsensusParams) {
	return func(c *cmttypes.ConsensusParams) { c.Block.MaxGas = n }
}

// start makes a network that is ready for transactions. When the test ends, no
// proposer may have needed the fallback, and nothing may have panicked.
func start(t testing.TB, config simnet.Config) *simnet.Network {
	t.Helper()
	net := simnet.New(t, config)
	if net.Params().Keyed() {
		net.AwaitKey()
	}
	t.Cleanup(func() {
		for _, n := range net.Nodes {
			for _, alarm := range []string{"panic", "proposing the fallback", "empty extension", "does not follow from its evidence", "could not bring"} {
				require.Empty(t, n.Logged(alarm), "%v", n)
			}
		}
	})
	return net
}

func with(t *testing.T, edits ...edit) *simnet.Network {
	t.Helper()
	return start(t, simnet.Config{Params: all(edits...)})
}

func eachRule(t *testing.T, test func(*testing.T, edit)) {
	for _, name := range []string{"median", "themis", "ranked-pairs"} {
		t.Run(name, func(t *testing.T) { test(t, rule(name)) })
	}
}

// burst sends transactions to the given nodes or to all, taking the accounts in turn.
func burst(net *simnet.Network, accounts []*simnet.Account, count int, to ...*simnet.Node) (txs [][]byte) {
	for i := range count {
		txs = append(txs, net.Send(accounts[i%len(accounts)].Next(), to...))
	}
	return txs
}

// ranOnce waits for the transactions, each of which must appear once, as a success.
func ranOnce(t *testing.T, net *simnet.Network, blocks int, txs ...[]byte) {
	t.Helper()
	net.Await(blocks, txs...)
	net.Run(3)
	for i, tx := range txs {
		require.Len(t, net.Places(tx), 1, "transaction %d", i)
	}
}

// ranInOrder is ranOnce, in the given order.
func ranInOrder(t *testing.T, net *simnet.Network, blocks int, txs ...[]byte) {
	t.Helper()
	ranOnce(t, net, blocks, txs...)
	for i := 1; i < len(txs); i++ {
		before, after := net.Places(txs[i-1])[0], net.Places(txs[i])[0]
		require.True(t, before.Before(after), "transaction %d ran at %d/%d, and the one before it at %d/%d", i, after.Height, after.Index, before.Height, before.Index)
	}
}

// says makes one node sign something else in place of its extension.
func says(node *simnet.Node, rewrite func([]byte) []byte) func(*simnet.Node, []byte) []byte {
	return func(n *simnet.Node, honest []byte) []byte {
		if n == node {
			return rewrite(honest)
		}
		return honest
	}
}

// edited changes an extension's fields, with no check on the result.
func edited(t *testing.T, change func(*types.Extension)) func([]byte) []byte {
	return func(honest []byte) []byte {
		if len(honest) == 0 {
			return nil
		}
		ext, err := voteext.Decode(honest)
		require.NoError(t, err)
		change(ext)
		encoded, err := ext.Marshal()
		require.NoError(t, err)
		return encoded
	}
}

// lie replaces a report on a proposal with one that names the given transactions, all at time 1.
func lie(t *testing.T, net *simnet.Network, p *simnet.Proposal, honest *simnet.Vote, txs ...[]byte) *simnet.Vote {
	codec := voteext.NewCodec(types.Terms{ArrivalRule: net.Params().ArrivalRule, Roster: p.Envelope().Roster, MaxReportBytes: 1024, MaxReportTxs: 16})
	report := voteext.Report{CutoffMs: 1 << 43}
	for _, tx := range txs {
		report.Arrivals = append(report.Arrivals, voteext.Arrival{Tx: cmttypes.Tx(tx).Key(), TimeMs: 1})
	}
	return honest.With(edited(t, func(ext *types.Extension) { ext.Report, _ = codec.Encode(report) })(honest.Extension))
}

// rejects requires every node to reject each of the changes to a valid proposal.
func rejects(t *testing.T, net *simnet.Network, valid *simnet.Proposal, changes map[string]func(*simnet.Proposal)) {
	t.Helper()
	for name, change := range changes {
		p := valid.Clone()
		change(p)
		require.False(t, net.Accepted(p), name)
		require.True(t, net.Accepted(valid), "the valid proposal, after: %s", name)
	}
}

func envelope(change func(*types.MsgEnvelope)) func(*simnet.Proposal) {
	return func(p *simnet.Proposal) { p.EditEnvelope(change) }
}

func at(sequence uint64) simnet.Tx { return simnet.Tx{Sequence: &sequence} }

// rival is one of many different transactions with the same sequence.
func rival(a *simnet.Account, sequence uint64, n *simnet.Node) []byte {
	return a.Sign(simnet.Tx{Sequence: &sequence, Memo: n.String()})
}
