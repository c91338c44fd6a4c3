package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// maxColumns is for how many validators a table of arrivals has room.
const maxColumns = 10

func writeTx(w io.Writer, res *types.ExplainTxResponse) {
	row(w, "hash", cmp.Or(printable(res.Hash), "(sealed)"))
	if res.CarrierHash != "" {
		row(w, "carrier", printable(res.CarrierHash))
	}
	row(w, "status", printable(res.Status))
	switch {
	case res.Status == "run":
		row(w, "block", fmt.Sprintf("%d, entry %d, code %d", res.Height, res.Index, res.Code))
	case res.Height > 0:
		row(w, "block", res.Height)
	}
	if res.StampMs != 0 {
		row(w, "stamped", moment(res.StampMs))
	}
	row(w, "why", printable(res.Reason))
	if b := res.OrderedBy; b != nil {
		row(w, fmt.Sprintf("\nIn block %d, after those just ahead of it:", b.Height))
		writeOrder(w, b)
		writeArrivals(w, b)
	}
}

func writeBlock(w io.Writer, b *types.ExplainBlockResponse) {
	row(w, "height", b.Height)
	row(w, "time", moment(b.TimeMs))
	row(w, "proposer", printable(strings.TrimSpace(b.ProposerMoniker+" "+b.Proposer)))
	if b.ArrivalRule != "" {
		row(w, "ordering", fmt.Sprintf("arrival_rule %s, shuffle %t, blind %t", printable(b.ArrivalRule), b.Shuffle, b.Blind))
	}
	if b.Ending != "" {
		row(w, "ending", printable(b.Ending))
	}
	if b.HorizonMs != 0 {
		row(w, "horizon", moment(b.HorizonMs))
	}
	for _, round := range b.BeaconRounds {
		row(w, "beacon round", round)
	}
	if b.Note != "" {
		row(w, "note", printable(b.Note))
	}
	writeReports(w, b)
	if b.Total == 0 {
		row(w, "\nIt has no transactions.")
	}
	writeOrder(w, b)
	writeArrivals(w, b)
}

func writeReports(w io.Writer, b *types.ExplainBlockResponse) {
	if len(b.Reports) == 0 || ordering.Rule(b.ArrivalRule) == ordering.None {
		return
	}
	row(w, "\nVALIDATOR", "ADDRESS", "POWER", "REPORT")
	for _, r := range b.Reports {
		report := fmt.Sprintf("%d arrivals", r.Arrivals)
		if r.Flaw != "" {
			report = "none: " + printable(r.Flaw)
		} else if r.CutoffMs != 0 {
			report += ", up to " + clock(r.CutoffMs)
		}
		row(w, name(r), printable(r.Validator), r.Power, report)
	}
}

func writeOrder(w io.Writer, b *types.ExplainBlockResponse) {
	if len(b.Transactions) == 0 {
		return
	}
	basis := "AGREED"
	if ordering.Rule(b.ArrivalRule).Votes() {
		basis = "GROUP"
	}
	row(w, "\nPLACE", basis, "ENTRY", "TRANSACTION", "OUTCOME")
	for _, tx := range b.Transactions {
		agreed := orDash(tx.Group > 0, tx.Group)
		if tx.AgreedMs != 0 {
			agreed = clock(tx.AgreedMs)
		}
		row(w, orDash(tx.Place > 0, tx.Place), agreed, orDash(tx.Index >= 0, tx.Index), cmp.Or(printable(tx.Hash), "(sealed)"), outcome(tx))
	}
}

func outcome(tx types.ExplainedTx) string {
	text := tx.Outcome
	switch {
	case tx.Carrier:
		text += " (a carrier)"
	case tx.CarrierHash != "":
		text += fmt.Sprintf(" (out of carrier %.8s)", tx.CarrierHash)
	case tx.FromQueue:
		text += " (from the queue)"
	}
	if tx.Reason != "" {
		text += ": " + tx.Reason
	}
	return printable(text)
}

// writeArrivals has a row for each transaction, and a column for each validator.
func writeArrivals(w io.Writer, b *types.ExplainBlockResponse) {
	reported := slices.DeleteFunc(slices.Clone(b.Transactions), func(tx types.ExplainedTx) bool { return len(tx.Arrivals) == 0 })
	if len(reported) == 0 {
		return
	}
	timed, shown := ordering.Rule(b.ArrivalRule) == ordering.Median, b.Reports[:min(len(b.Reports), maxColumns)]
	head := []any{"\nPLACE IN REPORT"}
	if timed {
		head[0] = "\nSTAMPED AT"
	}
	for _, r := range shown {
		head = append(head, name(r))
	}
	row(w, head...)
	for _, tx := range reported {
		cells := append([]any{fmt.Sprintf("%.8s", printable(tx.Hash))}, slices.Repeat([]any{"-"}, len(shown))...)
		for _, a := range tx.Arrivals {
			switch {
			case int(a.Report) >= len(shown):
			case timed:
				cells[1+a.Report] = clock(a.TimeMs)
			default:
				cells[1+a.Report] = a.Place
			}
		}
		row(w, cells...)
	}
	if len(shown) < len(b.Reports) {
		row(w, fmt.Sprintf("\nThese are the %d largest validators of %d: --output json has them all.", len(shown), len(b.Reports)))
	}
}

func name(r types.ExplainedReport) string {
	return fmt.Sprintf("%.16s", printable(cmp.Or(r.Moniker, r.Validator)))
}

func orDash(known bool, value any) any {
	if !known {
		return "-"
	}
	return value
}

func moment(ms int64) string { return time.UnixMilli(ms).UTC().Format("2006-01-02 15:04:05.000 MST") }

func clock(ms int64) string { return time.UnixMilli(ms).UTC().Format("15:04:05.000") }

// printable keeps a moniker or a log from steering the terminal or the table.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, text)
}
