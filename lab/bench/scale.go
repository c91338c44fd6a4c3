package bench

import (
	"encoding/binary"
	"fmt"
	"runtime"
	"time"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/input/netmodel"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	rules "github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

type size struct{ validators, txs int }

// usualSize is the baseline of the sizes.
var (
	usualSize = size{100, 1000}
	sizes     = []size{{4, 1000}, {25, 1000}, usualSize, {200, 1000}, {100, 100}, {100, 10_000}}
)

// scale times reading every report and ordering, at each size. The stake is
// generated, and no parameter bounds the reports.
func (o ordering) scale(r *run) (rows []row) {
	usual := o.atSize(r, usualSize)
	for _, s := range sizes {
		work := o.atSize(r, s)
		row := timeInTurns(work.order, usual.order)
		row.Name = fmt.Sprintf("/%dx%d", s.validators, s.txs)
		row.Note = fmt.Sprintf("%.1f KB of reports, %.2f MB allocated", float64(work.reportBytes)/1000, allocatedMB(work.order))
		rows = append(rows, row)
	}
	return rows
}

type sized struct {
	reportBytes int
	order       func()
}

func (o ordering) atSize(r *run, s size) (work sized) {
	evidence := r.evidence(netmodel.Stake(s.validators), s.txs, time.Duration(s.txs)*time.Millisecond)
	codec, reports := encodeReports(o.rule, evidence)
	for _, report := range reports {
		work.reportBytes += len(report)
	}
	work.order = func() {
		for _, report := range reports {
			_, err := codec.Decode(report)
			r.must(err)
		}
		_, err := rules.Order(rules.Rule(o.rule), evidence)
		r.must(err)
	}
	return work
}

// encodeReports takes the first validator's order as the roster.
func encodeReports(rule string, evidence rules.Evidence) (codec *voteext.Codec, encoded [][]byte) {
	hashes := make([]txinfo.Hash, evidence.TxCount)
	var roster []txinfo.Hash
	for _, tx := range evidence.Reports[0].Txs {
		hashes[tx] = txinfo.Sum(binary.AppendVarint(nil, int64(tx)))
		roster = append(roster, hashes[tx])
	}
	codec = voteext.NewCodec(types.Terms{ArrivalRule: rule, Roster: txinfo.Join(roster), MaxReportBytes: megabyte, MaxReportTxs: uint32(len(roster))})
	for _, r := range evidence.Reports {
		report := voteext.Report{CutoffMs: r.CutoffMs}
		for i, tx := range r.Txs {
			report.Arrivals = append(report.Arrivals, voteext.Arrival{Tx: hashes[tx], TimeMs: r.TimesMs[i]})
		}
		bytes, _ := codec.Encode(report)
		encoded = append(encoded, bytes)
	}
	return codec, encoded
}

func allocatedMB(step func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	step()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc-before.TotalAlloc) / megabyte
}
