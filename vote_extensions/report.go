package voteext

import (
	"fmt"

	"github.com/fairorder/fairchain/internal/consensus/reportcode"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Report is a gap-free prefix of one validator's stamped transactions.
type Report struct {
	Arrivals []Arrival
	// CutoffMs says "I had seen nothing else by this time". Like the arrivals'
	// times, it is sent only under median.
	CutoffMs int64
}

// Arrival is one transaction in a report.
type Arrival struct {
	Tx     [32]byte
	TimeMs int64
}

// Codec writes and reads the reports on one block.
type Codec struct {
	roster   []txinfo.Hash
	position map[txinfo.Hash]int32
	shape    reportcode.Shape
	maxBytes int
}

// NewCodec makes the codec for a block's terms, of which it reads the rule, the
// roster and the two limits on a report.
func NewCodec(terms types.Terms) *Codec {
	c := &Codec{roster: txinfo.Split(terms.Roster), position: map[txinfo.Hash]int32{}, maxBytes: int(terms.MaxReportBytes)}
	c.shape = reportcode.Shape{
		Timed:  ordering.Rule(terms.ArrivalRule) == ordering.Median,
		Roster: len(c.roster), Stamps: reportcode.Stamps(c.roster), MaxTxs: min(int(terms.MaxReportTxs), reportcode.MaxTxs),
	}
	for i, hash := range c.roster {
		c.position[hash] = int32(i)
	}
	return c
}

// Encode writes the longest prefix of r that fits the limits, in the plain form,
// and says how long that is. If it loses a tail, the cutoff moves back before it.
// No transaction may repeat, and a time that goes back is written as the one before it.
func (c *Codec) Encode(r Report) (encoded []byte, kept int) {
	if limit := c.shape.MaxTxs; len(r.Arrivals) > limit {
		r.Arrivals, r.CutoffMs = r.Arrivals[:limit], min(r.CutoffMs, r.Arrivals[limit].TimeMs-1)
	}
	coded := reportcode.Report{Timed: c.shape.Timed, Listed: len(c.roster), CutoffMs: r.CutoffMs}
	named := make([]bool, len(c.roster))
	for _, a := range r.Arrivals {
		name, listed := c.position[a.Tx]
		if listed && !named[name] {
			named[name] = true
		} else {
			name, coded.Spelled = int32(coded.Listed+len(coded.Spelled)), append(coded.Spelled, a.Tx)
		}
		coded.Names, coded.TimesMs = append(coded.Names, name), append(coded.TimesMs, a.TimeMs)
	}
	return coded.Plain(c.maxBytes)
}

// Compact rewrites what Encode wrote in the compact form, unless that is much longer
// or over the limit. It is valid on a chain whose policy lacks plain_reports, and does
// not keep the order of arrivals within a millisecond.
func (c *Codec) Compact(encoded []byte) []byte {
	// A short report can grow by its code's table, and still gains from being packed.
	const slackBytes = 16
	coded, err := c.read(encoded)
	if err != nil {
		return encoded
	}
	if compact := coded.Compact(); len(compact) <= min(c.maxBytes, len(encoded)+slackBytes) {
		return compact
	}
	return encoded
}

// Decode reads a report in either form. In one that it returns, no transaction
// repeats and no time goes back.
func (c *Codec) Decode(encoded []byte) (Report, error) {
	coded, err := c.read(encoded)
	if err != nil {
		return Report{}, err
	}
	report := Report{Arrivals: make([]Arrival, len(coded.Names)), CutoffMs: coded.CutoffMs}
	for i, name := range coded.Names {
		a := &report.Arrivals[i]
		if coded.Timed {
			a.TimeMs = coded.TimesMs[i]
		}
		if int(name) < coded.Listed {
			a.Tx = c.roster[name]
		} else {
			a.Tx = coded.Spelled[int(name)-coded.Listed]
		}
	}
	return report, nil
}

// read makes every check on a report, and leaves its arrivals as names.
func (c *Codec) read(encoded []byte) (reportcode.Report, error) {
	if len(encoded) > c.maxBytes {
		return reportcode.Report{}, fmt.Errorf("the report has %d bytes, and the limit is %d", len(encoded), c.maxBytes)
	}
	coded, err := reportcode.Read(encoded, c.shape)
	if err != nil {
		return reportcode.Report{}, err
	}
	spelled := map[txinfo.Hash]bool{}
	for i, name := range coded.Names {
		if int(name) < coded.Listed {
			continue
		}
		hash := coded.Spelled[int(name)-coded.Listed]
		if _, listed := c.position[hash]; listed || spelled[hash] {
			return reportcode.Report{}, fmt.Errorf("arrival %d repeats, or spells out a roster entry", i)
		}
		spelled[hash] = true
	}
	return coded, nil
}
