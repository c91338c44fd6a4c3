package ordering

import (
	"fmt"
	"math"
	"slices"
)

const (
	// maxTotalPower is CometBFT's own limit. It lets a sum of powers be tripled
	// without overflow.
	maxTotalPower = math.MaxInt64 / 8
	// maxTxCount keeps a mistaken count from exhausting memory.
	maxTxCount = 1 << 24
)

// Report is what one validator says that it saw.
type Report struct {
	// Power is the validator's voting power. Zero counts for nothing.
	Power int64
	// Txs holds transactions in order of arrival, each at most once.
	Txs []int32
	// TimesMs holds the arrival time of each entry of Txs. Only Median reads it.
	// A liar's times may be out of order or past its cutoff: that is no error.
	TimesMs []int64
	// CutoffMs says "I had seen nothing else by this time". math.MaxInt64 marks
	// a complete report. Only Median reads it.
	CutoffMs int64
}

// Evidence is the set of reports that an order is derived from.
type Evidence struct {
	// TotalPower is the power of all validators, whether they reported or not,
	// from 1 to math.MaxInt64/8.
	TotalPower int64
	// TxCount says that the transactions are 0 to TxCount-1. The lower number
	// wins every tie, so the caller numbers them by its tie-break.
	TxCount int
	// Reports holds at most one report for each validator, in any order.
	Reports []Report
}

func (e Evidence) validate(rule Rule) error {
	if e.TotalPower < 1 || e.TotalPower > maxTotalPower {
		return fmt.Errorf("total power is %d, want 1 to %d", e.TotalPower, maxTotalPower)
	}
	if e.TxCount < 0 || e.TxCount > maxTxCount {
		return fmt.Errorf("transaction count is %d, want 0 to %d", e.TxCount, maxTxCount)
	}
	unreported := e.TotalPower
	lastHolder := make([]int, e.TxCount)
	for i, report := range e.Reports {
		if report.Power < 0 || report.Power > unreported {
			return fmt.Errorf("report %d has power %d, want 0 to the %d left of the total", i, report.Power, unreported)
		}
		unreported -= report.Power
		if rule == Median && len(report.TimesMs) != len(report.Txs) {
			return fmt.Errorf("report %d has %d times for %d transactions", i, len(report.TimesMs), len(report.Txs))
		}
		for _, tx := range report.Txs {
			if tx < 0 || int(tx) >= e.TxCount {
				return fmt.Errorf("report %d names transaction %d, but there are %d", i, tx, e.TxCount)
			}
			if lastHolder[tx] == i+1 {
				return fmt.Errorf("report %d names transaction %d twice", i, tx)
			}
			lastHolder[tx] = i + 1
		}
	}
	return nil
}

// candidates lists the transactions that over a third of the power reports. No
// other can be due under any rule, so what only liars name costs nothing more,
// and there are fewer than three times as many as the longest report holds.
func (e Evidence) candidates() []int32 {
	support := make([]int64, e.TxCount)
	for _, report := range e.Reports {
		for _, tx := range report.Txs {
			support[tx] += report.Power
		}
	}
	var txs []int32
	for tx, power := range support {
		if overOneThird(power, e.TotalPower) {
			txs = append(txs, int32(tx))
		}
	}
	return txs
}

// placesOf inverts a list of transactions. Those not in it get -1.
func (e Evidence) placesOf(txs []int32) []int32 {
	places := slices.Repeat([]int32{-1}, e.TxCount)
	for place, tx := range txs {
		places[tx] = int32(place)
	}
	return places
}

func (e Evidence) reportedPower() int64 {
	var power int64
	for _, report := range e.Reports {
		power += report.Power
	}
	return power
}

func overOneThird(power, total int64) bool { return 3*power > total }

func overTwoThirds(power, total int64) bool { return 3*power > 2*total }
