package voteext

import (
	"errors"
	"fmt"
	"slices"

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

// A report is a string of bits:
//
//	count (16), order of the names (4)
//	under median: cutoff (44), first time (44), order of the delays (4)
//	for each arrival: its name, and under median its delay after the one before
//
// A name is zero followed by the hash, or else one more than the transaction's
// rank among the roster entries not yet named. Validators mostly agree with the
// proposer on the order, so ranks are small.
const (
	countBits = 16
	orderBits = 4
	timeBits  = 44
	maxTimeMs = 1<<timeBits - 1 // in the year 2527
)

// Codec writes and reads the reports on one block.
type Codec struct {
	roster   []txinfo.Hash
	position map[txinfo.Hash]int32
	timed    bool
	maxBytes int
	maxTxs   int
}

// NewCodec makes the codec for a block's terms, of which it reads the rule, the
// roster and the two limits on a report.
func NewCodec(terms types.Terms) *Codec {
	c := &Codec{
		roster:   txinfo.Split(terms.Roster),
		position: map[txinfo.Hash]int32{},
		timed:    ordering.Rule(terms.ArrivalRule) == ordering.Median,
		maxBytes: int(terms.MaxReportBytes),
		maxTxs:   min(int(terms.MaxReportTxs), 1<<countBits-1),
	}
	for i, hash := range c.roster {
		c.position[hash] = int32(i)
	}
	return c
}

// unnamed is the roster positions that a report has not used yet.
type unnamed []int32

func (c *Codec) unnamed() unnamed {
	u := make(unnamed, len(c.roster))
	for i := range u {
		u[i] = int32(i)
	}
	return u
}

// take removes a rank, in time proportional to it.
func (u *unnamed) take(rank int) int32 {
	position := (*u)[rank]
	copy((*u)[1:rank+1], (*u)[:rank])
	*u = (*u)[1:]
	return position
}

// Encode writes the longest prefix of r that fits the limits, and says how long
// that is. If it loses a tail, the cutoff moves back before it. No transaction
// may repeat, and a time that goes back is written as the one before it.
func (c *Codec) Encode(r Report) (encoded []byte, kept int) {
	arrivals := r.Arrivals[:min(len(r.Arrivals), c.maxTxs)]
	names, delays := make([]uint64, len(arrivals)), make([]uint64, len(arrivals))
	u, firstMs := c.unnamed(), int64(0)
	if len(arrivals) > 0 {
		firstMs = clampTime(arrivals[0].TimeMs, 0)
	}
	lastMs := firstMs
	for i, a := range arrivals {
		if position, ok := c.position[a.Tx]; ok {
			if rank, found := slices.BinarySearch(u, position); found {
				u.take(rank)
				names[i] = uint64(rank) + 1
			}
		}
		ms := clampTime(a.TimeMs, lastMs)
		delays[i], lastMs = uint64(ms-lastMs), ms
	}
	nameOrder, delayOrder := bestOrder(names), bestOrder(delays)

	kept = c.fitting(names, delays, nameOrder, delayOrder)
	if kept < len(r.Arrivals) {
		r.CutoffMs = min(r.CutoffMs, r.Arrivals[kept].TimeMs-1)
	}
	var w bitWriter
	w.write(uint64(kept), countBits)
	w.write(uint64(nameOrder), orderBits)
	if c.timed {
		w.write(uint64(clampTime(r.CutoffMs, 0)), timeBits)
		w.write(uint64(firstMs), timeBits)
		w.write(uint64(delayOrder), orderBits)
	}
	for i, a := range arrivals[:kept] {
		w.code(names[i], nameOrder)
		for j := 0; names[i] == 0 && j < len(a.Tx); j++ {
			w.write(uint64(a.Tx[j]), 8)
		}
		if c.timed {
			w.code(delays[i], delayOrder)
		}
	}
	return w.out, kept
}

func clampTime(ms, floor int64) int64 { return min(max(ms, floor), maxTimeMs) }

func (c *Codec) fitting(names, delays []uint64, nameOrder, delayOrder int) int {
	free := 8*c.maxBytes - countBits - orderBits
	if c.timed {
		free -= 2*timeBits + orderBits
	}
	for i, name := range names {
		if free -= codeBits(name, nameOrder); name == 0 {
			free -= 8 * len(txinfo.Hash{})
		}
		if c.timed {
			free -= codeBits(delays[i], delayOrder)
		}
		if free < 0 {
			return i
		}
	}
	return len(names)
}

// Decode reads a report. In one that it returns, no transaction repeats and no
// time goes back.
func (c *Codec) Decode(encoded []byte) (Report, error) {
	if len(encoded) > c.maxBytes {
		return Report{}, fmt.Errorf("the report has %d bytes, and the limit is %d", len(encoded), c.maxBytes)
	}
	r := bitReader{in: encoded}
	count, nameOrder := int(r.read(countBits)), int(r.read(orderBits))
	if limit := min(c.maxTxs, 8*len(encoded)); count > limit {
		return Report{}, fmt.Errorf("the report claims %d arrivals, and can hold %d", count, limit)
	}
	report := Report{Arrivals: make([]Arrival, count)}
	var ms int64
	var delayOrder int
	if c.timed {
		report.CutoffMs, ms, delayOrder = int64(r.read(timeBits)), int64(r.read(timeBits)), int(r.read(orderBits))
	}
	u, spelled := c.unnamed(), map[txinfo.Hash]bool{}
	for i := 0; i < count && !r.failed; i++ {
		a := &report.Arrivals[i]
		switch name := r.code(nameOrder); {
		case name > uint64(len(u)):
			return Report{}, fmt.Errorf("arrival %d is beyond the roster", i)
		case name > 0:
			a.Tx = c.roster[u.take(int(name-1))]
		default:
			for j := range a.Tx {
				a.Tx[j] = byte(r.read(8))
			}
			if _, listed := c.position[a.Tx]; listed || spelled[a.Tx] {
				return Report{}, fmt.Errorf("arrival %d repeats, or spells out a roster entry", i)
			}
			spelled[a.Tx] = true
		}
		if c.timed {
			ms += int64(r.code(delayOrder))
			a.TimeMs = ms
		}
	}
	if !r.done() {
		return Report{}, errors.New("the report is cut short or padded")
	}
	return report, nil
}
