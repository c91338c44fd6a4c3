package block

import (
	"bytes"
	"crypto/sha256"
	"slices"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
)

// Order is what the rule makes of the evidence.
type Order struct {
	ordering.Result
	// Txs gives the hash for each of the result's numbers.
	Txs []txinfo.Hash
	Due []txinfo.Hash
}

func (s *Env) order(ev Evidence) (Order, error) {
	if ev.ReportPower == 0 {
		return Order{}, nil
	}
	input := ordering.Evidence{TotalPower: s.TotalPower()}
	var named []txinfo.Hash
	index := map[txinfo.Hash]int32{}
	for _, w := range ev.Votes {
		if w.Report == nil {
			continue
		}
		r := ordering.Report{Power: w.Validator.Power, CutoffMs: w.Report.CutoffMs, Txs: make([]int32, len(w.Report.Arrivals))}
		for i, a := range w.Report.Arrivals {
			n, ok := index[a.Tx]
			if !ok {
				n, index[a.Tx], named = int32(len(named)), int32(len(named)), append(named, a.Tx)
			}
			r.Txs[i] = n
			if s.Params.Rule() == ordering.Median {
				r.TimesMs = append(r.TimesMs, a.TimeMs)
			}
		}
		input.Reports = append(input.Reports, r)
	}

	o := Order{Txs: make([]txinfo.Hash, len(named))}
	rank := tieRanks(s.Terms.BlockHash, named)
	for i, hash := range named {
		o.Txs[rank[i]] = hash
	}
	for _, r := range input.Reports {
		for i, n := range r.Txs {
			r.Txs[i] = rank[n]
		}
	}
	input.TxCount = len(named)
	var err error
	o.Result, err = ordering.Order(s.Params.Rule(), input)
	for _, n := range o.Order {
		o.Due = append(o.Due, o.Txs[n])
	}
	return o, err
}

// tieRanks numbers transactions by a hash that includes the previous block's,
// which a sender cannot know when it signs.
func tieRanks(previous []byte, txs []txinfo.Hash) []int32 {
	type tie struct {
		key txinfo.Hash
		tx  int
	}
	ties := make([]tie, len(txs))
	prefix := slices.Grow(append([]byte("fairorder/tie/v1"), previous...), sha256.Size)
	for i, tx := range txs {
		ties[i] = tie{sha256.Sum256(append(prefix, tx[:]...)), i}
	}
	slices.SortFunc(ties, func(a, b tie) int { return bytes.Compare(a.key[:], b.key[:]) })
	rank := make([]int32, len(txs))
	for r, t := range ties {
		rank[t.tx] = int32(r)
	}
	return rank
}
