package bench

import (
	"fmt"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/testrig/workload"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// verifyWorst has every validator sign crafted reports, each as long as a block's
// worth, and gives the shape with the highest ratio.
func (o ordering) verifyWorst(r *run) row {
	entries := min(r.txs, 2048)
	var worst row
	for _, craft := range workload.Crafts() {
		evidence := craft.Evidence(r.powers, entries, 1)
		named := make([]int64, evidence.TxCount)
		for _, report := range evidence.Reports {
			for _, tx := range report.Txs {
				named[tx] += report.Power
			}
		}
		c := r.newChain(o, r.powers, 3*entries, func(p *types.Params) { p.MaxVotingTxs, p.MaxReportBytes = 2048, 64<<10 })
		// What a third or less names can never be due, and needs no body.
		hashes := make([]txinfo.Hash, evidence.TxCount)
		for tx, power := range named {
			if hashes[tx] = txinfo.Sum(fmt.Append(nil, tx)); 3*power > evidence.TotalPower {
				hashes[tx] = c.send()
			}
		}
		c.say = func(validator int, terms types.Terms) []byte {
			var report voteext.Report
			for _, tx := range evidence.Reports[validator].Txs {
				report.Arrivals = append(report.Arrivals, voteext.Arrival{Tx: hashes[tx]})
			}
			encoded, _ := voteext.NewCodec(terms).Encode(report)
			return encoded
		}
		c.next()
		m := c.next()
		r.progress("  %s: %.0f ms to check, %.0f ms to run %.0f transactions", craft.Name, m.process, m.execute, m.ran)
		if result := median("ms", sample{m.process, m.execute}); result.Ratio > worst.Ratio {
			result.Note = fmt.Sprintf("shape %q, %.0f transactions", craft.Name, m.ran)
			worst = result
		}
	}
	return worst
}
