package protocol

var pompeSpec = Spec{Name: "pompe", Family: Timestamp, Model: true, HasMaxFaulty: true, ReadsReports: true, New: timed(pompeTime)}

// pompeTime is the median of any 2f+1 stamps, which the sender collects. An
// honest sender takes the first that answer, and a hostile one the earliest.
func pompeTime(p Params, round Round, tx int32, stamps []stamp) []int64 {
	if round.Txs[tx].Hostile {
		return medianOfFirst(p, stamps)
	}
	return chronosTime(p, round, tx, stamps)
}
