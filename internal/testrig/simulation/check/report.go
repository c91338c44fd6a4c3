package check

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/reportcode"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// report is a validator's report, or all that it had stamped when it made one.
type report struct {
	power    int64
	txs      []hash
	timesMs  []int64
	cutoffMs int64
	place    map[hash]int
}

func (r *report) add(h hash, ms int64) {
	if r.place == nil {
		r.place = map[hash]int{}
	}
	r.place[h], r.txs, r.timesMs = len(r.txs), append(r.txs, h), append(r.timesMs, ms)
}

func (r *report) has(h hash) bool {
	_, ok := r.place[h]
	return ok
}

// prefers reports whether it holds a, and either lacks b or holds it later.
func (r *report) prefers(a, b hash) bool {
	return r.has(a) && (!r.has(b) || r.place[a] < r.place[b])
}

// bits reads one bit at a time, and zeros beyond the end.
type bits struct {
	data []byte
	at   int
}

func (b *bits) over() bool { return b.at > 8*len(b.data) }

func (b *bits) number(width int) (n int64) {
	for range width {
		n <<= 1
		if b.at < 8*len(b.data) {
			n |= int64(b.data[b.at/8] >> (7 - b.at%8) & 1)
		}
		b.at++
	}
	return n
}

// golomb reads an Exp-Golomb code.
func (b *bits) golomb(order int) int64 {
	width := order
	for ; b.number(1) == 0; width++ {
		if width >= 45 {
			b.at = 8*len(b.data) + 1
			return 0
		}
	}
	return 1<<width + b.number(width) - 1<<order
}

// readReport returns nil for one that is malformed.
func readReport(encoded []byte, roster []hash, timed bool) *report {
	if reportcode.IsCompact(encoded) {
		return readCompact(encoded, roster, timed)
	}
	in, r, unnamed := &bits{data: encoded}, &report{}, slices.Clone(roster)
	count, nameOrder := int(in.number(16)), int(in.number(4))
	var ms int64
	var delayOrder int
	if timed {
		r.cutoffMs, ms, delayOrder = in.number(44), in.number(44), int(in.number(4))
	}
	for len(r.txs) < count && !in.over() {
		var h hash
		switch name := in.golomb(nameOrder); {
		case name > int64(len(unnamed)):
			return nil
		case name > 0:
			h = unnamed[name-1]
			unnamed = slices.Delete(unnamed, int(name-1), int(name))
		default:
			for i := range h {
				h[i] = byte(in.number(8))
			}
			if r.has(h) || slices.Contains(roster, h) {
				return nil
			}
		}
		if timed {
			ms += in.golomb(delayOrder)
		}
		r.add(h, ms)
	}
	if padding := 8*len(encoded) - in.at; padding < 0 || padding > 7 || in.number(padding) != 0 {
		return nil
	}
	return r
}

// readCompact leans on the chain's own reader, whose every answer for an honest
// validator checkReport compares with that validator's stamps.
func readCompact(encoded []byte, roster []hash, timed bool) *report {
	var entries []reportcode.Hash
	for _, h := range roster {
		entries = append(entries, h)
	}
	coded, err := reportcode.Read(encoded, reportcode.Shape{Timed: timed, Roster: len(roster), Stamps: reportcode.Stamps(entries), MaxTxs: reportcode.MaxTxs})
	if err != nil {
		return nil
	}
	r, names := &report{cutoffMs: coded.CutoffMs}, slices.Clone(roster[:coded.Listed])
	for _, h := range coded.Spelled {
		names = append(names, h)
	}
	for i, name := range coded.Names {
		h, ms := names[name], int64(0)
		if r.has(h) || int(name) >= coded.Listed && slices.Contains(roster, h) {
			return nil
		}
		if timed {
			ms = coded.TimesMs[i]
		}
		r.add(h, ms)
	}
	return r
}

// inOrderOf puts the arrivals of each millisecond as the node stamped them, which a compact report does not keep.
func (r *report) inOrderOf(seen *report) {
	slices.SortStableFunc(r.txs, func(a, b hash) int {
		return cmp.Or(cmp.Compare(r.timesMs[r.place[a]], r.timesMs[r.place[b]]), seen.place[a]-seen.place[b])
	})
	for i, h := range r.txs {
		r.place[h] = i
	}
}

// readEvidence returns the report in one signed extension, or nil if it counts as none.
func (c *Checker) readEvidence(b *block, signed types.SignedExtension) (*report, *types.Extension) {
	var ext types.Extension
	terms, rule := c.state.terms, c.state.params.ArrivalRule
	if ext.Unmarshal(signed.Extension) != nil || !bytes.Equal(must(ext.Marshal()), signed.Extension) || ext.Version != 1 ||
		!bytes.Equal(ext.BlockHash, c.net.BlockAt(b.Height-1).Hash()) || terms.Height != b.Height-1 || terms.ArrivalRule != rule ||
		len(ext.Report) > int(terms.MaxReportBytes) || len(bytes.Join(ext.Bodies, nil)) > int(terms.MaxWantedBytes) {
		return nil, nil
	}
	r := readReport(ext.Report, c.roster, rule == "median")
	if r == nil || len(r.txs) > int(terms.MaxReportTxs) {
		return nil, nil
	}
	r.power = b.LastCommit.Votes[signed.Position].Validator.Power
	return r, &ext
}
