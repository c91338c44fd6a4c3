package protocol

import "math"

var hashgraphSpec = Spec{Name: "hashgraph", Family: Timestamp, Model: true, HasMaxFaulty: true, ReadsReports: true, New: timed(hashgraphTime)}

// hashgraphTime sorts by the upper median, then by the stamps at offsets −1, +1,
// −2, +2 and so on from it, then by the hash whitened with the round's beacon.
// The round's reports stand in for its famous witnesses.
func hashgraphTime(p Params, round Round, tx int32, stamps []stamp) []int64 {
	power := powerOf(stamps)
	if power < p.quorum() {
		return nil
	}
	middle := reaching(stamps, power/2+1)
	key := []int64{stamps[middle].timeMs}
	for offset := 1; offset < len(round.Reports); offset++ {
		key = append(key, stamps[max(middle-offset, 0)].timeMs, stamps[min(middle+offset, len(stamps)-1)].timeMs)
	}
	return append(key, int64(round.Txs[tx].Hash^round.Beacon)+math.MinInt64)
}
