package abci_test

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/consensus/reportcode"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// The reader here uses only what release 1 exported.
func TestPackedEvidenceReadsAsItWasSigned(t *testing.T) {
	eachRule(t, func(t *testing.T, rule edit) {
		net := with(t, rule)
		txs := burst(net, net.Accounts, 40)
		reported, ordered := net.Block(simnet.Options{}), net.Block(simnet.Options{})
		require.Equal(t, txs, ordered.Txs[1:])
		roster := reported.Envelope().Roster
		require.Equal(t, net.Params().ArrivalRule == "median", len(reportcode.Stamps(txinfo.Split(roster))) == len(txs))

		envelope, err := types.DecodeEnvelope(ordered.Txs[0])
		require.NoError(t, err)
		require.NotNil(t, envelope.Packed)
		require.Len(t, envelope.Evidence, len(reported.Votes))
		codec := voteext.NewCodec(types.Terms{ArrivalRule: net.Params().ArrivalRule, Roster: roster, MaxReportBytes: 8192, MaxReportTxs: 100})
		for _, vote := range reported.Votes {
			require.Equal(t, vote.Extension, envelope.Evidence[vote.Position].Extension)
			ext, err := voteext.Decode(vote.Extension)
			require.NoError(t, err)
			report, err := codec.Decode(ext.Report)
			require.NoError(t, err)
			require.Len(t, report.Arrivals, len(txs))
		}
		again, err := types.EncodeEnvelope(envelope)
		require.NoError(t, err)
		require.Equal(t, ordered.Txs[0], again)
	})
}

// repack packs the reports that pick names, whatever the policy or the size.
func repack(t *testing.T, pick func(slot int, report []byte) []byte) func(*simnet.Proposal) {
	return envelope(func(e *types.MsgEnvelope) {
		e.Packed = new(types.PackedReports)
		var reports [][]byte
		for slot, signed := range e.Evidence {
			ext, err := voteext.Decode(signed.Extension)
			require.NoError(t, err)
			report := pick(slot, ext.Report)
			if reports, e.Packed.BlockHash = append(reports, report), ext.BlockHash; report != nil {
				ext.Report = report
				e.Evidence[slot].Extension, err = ext.Marshal()
				require.NoError(t, err)
			}
		}
		e.Packed.Reports = reportcode.Pack(reports, nil)
	})
}

func TestAPackCanNeitherPadABlockNorChangeAReport(t *testing.T) {
	net := with(t, rule("themis"))
	valid := due(t, net, 3)
	for _, change := range (changes{
		"whole":         envelope(func(e *types.MsgEnvelope) { e.Packed = nil }),
		"packed afresh": repack(t, func(_ int, report []byte) []byte { return report }),
	}) {
		p := valid.Clone()
		change(p)
		require.True(t, net.Accepted(p))
	}
	rejects(t, net, valid, changes{
		"packs nothing": repack(t, func(int, []byte) []byte { return nil }),
		"packs another report": repack(t, func(slot int, report []byte) []byte {
			if slot > 0 {
				return report
			}
			return reportcode.Report{Listed: 3, Names: []int32{2, 1, 0}}.Compact()
		}),
	})
}

func TestPlainReportsKeepsTheBytesOfRelease1(t *testing.T) {
	net := simnet.New(t, simnet.Config{Genesis: func(state map[string]json.RawMessage) {
		simnet.EditGenesis(state, types.ModuleName, func(g *types.GenesisState) { g.Policy = &types.Policy{PlainReports: true} })
	}})
	net.Run(2)
	txs := burst(net, net.Accounts, 40)
	p := net.Propose(simnet.Options{})
	require.Len(t, txinfo.Split(p.Envelope().Roster), len(txs))
	codec := voteext.NewCodec(types.Terms{ArrivalRule: "median", Roster: p.Envelope().Roster, MaxReportBytes: 8192, MaxReportTxs: 100})
	var votes []*simnet.Vote
	for _, n := range net.Nodes {
		vote := n.Extend(p)
		votes = append(votes, vote.With(edited(t, func(ext *types.Extension) {
			require.False(t, reportcode.IsCompact(ext.Report))
			ext.Report = codec.Compact(ext.Report)
		})(vote.Extension)))
	}
	net.Decide(p, votes)

	valid := net.Propose(simnet.Options{})
	require.Nil(t, valid.Envelope().Packed)
	require.Len(t, valid.Txs, 1, "a compact report counts as none")
	rejects(t, net, valid, changes{"packed": repack(t, func(_ int, report []byte) []byte { return slices.Clone(report) })})
	ranInOrder(t, net, 2, txs...)
}
