package types

import "github.com/fairorder/fairchain/x/fairorder/ordering"

// DefaultParams orders by median, with shuffle and blind off.
func DefaultParams() Params {
	return Params{
		ArrivalRule:    string(ordering.Median),
		MaxReportBytes: 8 << 10,
		MaxReportTxs:   4096,
		MaxVotingTxs:   1500,
		MaxWantedBytes: 64 << 10,
		Patience:       3,
		RevealTimeout:  100,
		MaxSealedTxs:   512,
	}
}

// Validate refuses values under which a governance vote could not run, or the
// work of one block would have no useful bound.
func (p Params) Validate() error {
	if _, err := ordering.ParseRule(p.ArrivalRule); err != nil {
		return ErrInvalidParams.Wrapf("arrival_rule: %v", err)
	}
	for _, f := range []struct {
		name          string
		got, min, max uint32
	}{
		{"max_report_bytes", p.MaxReportBytes, 1 << 10, 64 << 10},
		{"max_report_txs", p.MaxReportTxs, 16, 32768},
		{"max_voting_txs", p.MaxVotingTxs, 16, 2048},
		{"max_wanted_bytes", p.MaxWantedBytes, 512, 256 << 10},
		{"patience", p.Patience, 1, 100},
		{"reveal_timeout", p.RevealTimeout, 5, 10_000},
		{"max_sealed_txs", p.MaxSealedTxs, 1, 4096},
	} {
		if f.got < f.min || f.got > f.max {
			return ErrInvalidParams.Wrapf("%s is %d, and must be from %d to %d", f.name, f.got, f.min, f.max)
		}
	}
	return nil
}

// Rule is the arrival rule.
func (p Params) Rule() ordering.Rule { return ordering.Rule(p.ArrivalRule) }

// Keyed reports whether the ordering needs a threshold key.
func (p Params) Keyed() bool { return p.Shuffle || p.Blind }

// Off reports whether everything is off, so that the chain is a stock one.
func (p Params) Off() bool { return p.Rule() == ordering.None && !p.Keyed() }
