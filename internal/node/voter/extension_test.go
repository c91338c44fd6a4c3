package voter

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
)

// In a log, r is on the roster, o is old, and y is young. The report ends at the bar.
func TestAReportEndsAmongTheYoung(t *testing.T) {
	for _, log := range []string{
		"rryryro|",
		"rryry|yr",
		"rryy|yyyyyy",
		"rr|yyyyyyyyy",
		"roro|yryyyyyyyy",
		"ry|yyyyyyyy", // it keeps the length at which an old cutoff is no missed duty
		"yy|yyyyyyy",
	} {
		var stamped []arrivals.Arrival
		roster, end := map[txinfo.Hash]bool{}, 0
		for i, kind := range log {
			if kind == '|' {
				end = i
				continue
			}
			hash := txinfo.Hash{byte(i)}
			roster[hash] = kind == 'r'
			stamped = append(stamped, arrivals.Arrival{Tx: txinfo.Tx{Info: &txinfo.Info{Hash: hash}}, Old: kind == 'o'})
		}
		require.Equal(t, end, Vote{Limits: state.Limits{YoungTxs: 2}}.endOfYoung(stamped, roster), log)
	}
}
