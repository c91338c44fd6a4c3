package voteext

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fairorder/fairchain/internal/consensus/reportcode"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func hashOf(n int) txinfo.Hash { return txinfo.Sum(binary.AppendVarint(nil, int64(n))) }

// codecFor has the transactions from 0 up to rosterTxs on its roster.
func codecFor(rule string, rosterTxs, maxBytes, maxTxs int) *Codec {
	var roster []txinfo.Hash
	for n := range rosterTxs {
		roster = append(roster, hashOf(n))
	}
	return NewCodec(types.Terms{ArrivalRule: rule, Roster: txinfo.Join(roster), MaxReportBytes: uint32(maxBytes), MaxReportTxs: uint32(maxTxs)})
}

func reportOf(txs ...int) Report {
	r := Report{CutoffMs: 1_800_000_000_000 + int64(len(txs))}
	for i, n := range txs {
		r.Arrivals = append(r.Arrivals, Arrival{hashOf(n), 1_800_000_000_000 + int64(i)})
	}
	return r
}

func TestReportLosesOnlyItsTailAndMovesItsCutoffBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rule := rapid.SampledFrom([]string{"median", "themis"}).Draw(t, "rule")
		maxBytes, maxTxs := rapid.IntRange(20, 1500).Draw(t, "bytes"), rapid.IntRange(1, 200).Draw(t, "txs")
		codec := codecFor(rule, rapid.IntRange(0, 150).Draw(t, "roster"), maxBytes, maxTxs)
		ms := rapid.Int64Range(1, 1<<42).Draw(t, "start")
		var in Report
		for _, n := range rapid.SliceOfNDistinct(rapid.IntRange(0, 200), 0, 150, rapid.ID).Draw(t, "txs") {
			ms += rapid.Int64Range(0, 1<<32).Draw(t, "delay")
			in.Arrivals = append(in.Arrivals, Arrival{hashOf(n), ms})
		}
		in.CutoffMs = ms + 7

		encoded, kept := codec.Encode(in)
		require.LessOrEqual(t, len(encoded), maxBytes)
		require.LessOrEqual(t, kept, maxTxs)
		want := Report{Arrivals: append([]Arrival{}, in.Arrivals[:kept]...), CutoffMs: in.CutoffMs}
		if kept < len(in.Arrivals) {
			want.CutoffMs = in.Arrivals[kept].TimeMs - 1
			require.True(t, kept == maxTxs || len(encoded) > maxBytes-50, "it was cut with room to spare")
		}
		if rule != "median" {
			want.CutoffMs = 0
			for i := range want.Arrivals {
				want.Arrivals[i].TimeMs = 0
			}
		}
		got, err := codec.Decode(encoded)
		require.NoError(t, err)
		require.Equal(t, want, got)
	})
}

func TestMalformedReportsAreRefused(t *testing.T) {
	codec := codecFor("median", 3, 1024, 4)
	valid, _ := codec.Encode(reportOf(1, 0, 9))
	repeated, _ := codec.Encode(reportOf(9, 9))
	spelled, _ := codecFor("median", 0, 1024, 4).Encode(reportOf(1))
	beyond, _ := codecFor("median", 9, 1024, 4).Encode(reportOf(8))
	long, _ := codecFor("median", 3, 1024, 9).Encode(reportOf(0, 1, 2, 3, 4))
	for cause, encoded := range map[string][]byte{
		"repeats":           repeated,
		"spells out":        spelled,
		"beyond the roster": beyond,
		"claims 5 arrivals": long,
		"padded":            append(slices.Clone(valid), 0),
		"the limit is 1024": make([]byte, 1025),
	} {
		_, err := codec.Decode(encoded)
		require.ErrorContains(t, err, cause)
	}
	for n := range valid {
		_, err := codec.Decode(valid[:n])
		require.Error(t, err, "cut to %d bytes", n)
	}
}

func FuzzReport(f *testing.F) {
	timed, voting := codecFor("median", 40, 2048, 100), codecFor("themis", 40, 2048, 100)
	for _, codec := range []*Codec{timed, voting} {
		seed, _ := codec.Encode(reportOf(3, 1, 77, 0, 39))
		f.Add(seed, codec == timed)
		f.Add(codec.Compact(seed), codec == timed)
	}
	f.Fuzz(func(t *testing.T, encoded []byte, withTimes bool) {
		codec := voting
		if withTimes {
			codec = timed
		}
		report, err := codec.Decode(encoded)
		if err != nil {
			return
		}
		seen := map[txinfo.Hash]bool{}
		for i, a := range report.Arrivals {
			require.False(t, seen[a.Tx], "a repeat")
			require.True(t, i == 0 || a.TimeMs >= report.Arrivals[i-1].TimeMs, "time goes back")
			seen[a.Tx] = true
		}
		again, err := codec.Decode(codec.Compact(encoded))
		require.NoError(t, err)
		require.Len(t, again.Arrivals, len(report.Arrivals))
	})
}

func FuzzRosterStamps(f *testing.F) {
	f.Add(txinfo.Join(reportcode.StampEntries([]int64{1_800_000_000_000, 1_800_000_000_040, 1_800_000_000_041})))
	f.Fuzz(func(t *testing.T, stamps []byte) {
		roster := append(txinfo.Join([]txinfo.Hash{hashOf(0), hashOf(1), hashOf(2)}), stamps...)
		codec := NewCodec(types.Terms{ArrivalRule: "median", Roster: roster, MaxReportBytes: 1024, MaxReportTxs: 16})
		want := reportOf(2, 0, 77, 1)
		plain, _ := codec.Encode(want)
		got, err := codec.Decode(codec.Compact(plain))
		require.NoError(t, err)
		require.Equal(t, want, got, "no stamps can change what a report says")
	})
}

func FuzzExtension(f *testing.F) {
	seed, err := Encode(&types.Extension{
		Version: 1, BlockHash: make([]byte, 32), Report: []byte{1}, Bodies: [][]byte{{2}}, KeyMessage: []byte{3},
		Shares: []types.BatchShares{{Batch: 4, Shares: []byte{5}}}, App: []byte{6},
	})
	require.NoError(f, err)
	f.Add(seed)
	f.Fuzz(func(t *testing.T, encoded []byte) {
		if ext, err := Decode(encoded); err == nil {
			again, err := ext.Marshal()
			require.NoError(t, err)
			require.Equal(t, encoded, again)
		}
	})
}
