package protocol

var (
	wendySpec      = Spec{Name: "wendy", Family: Voting, Model: true, HasMaxFaulty: true, ReadsReports: true, New: stateless(wendy)}
	wendyTimedSpec = Spec{Name: "wendy-timed", Family: Timestamp, Model: true, HasMaxFaulty: true, ReadsReports: true, New: timed(wendyTime)}
)

// wendy lets b block a unless over f lists put a first, and outputs what n−f
// lists hold, closed under blockers. So what every honest node received first
// is in no later group.
func wendy(p Params, round Round) Output {
	l := newLists(round, everyTx)
	w := l.weights()
	return Output{Groups: l.named(readySources(len(w),
		func(b, a int32) bool { return w[a][b] <= p.MaxFaulty },
		func(a int32) bool { return l.count[a] >= p.quorum() }))}
}

// wendyTime is the timed form: a transaction's time is when over f of n−f
// stamps have been made, which lies between two honest ones.
func wendyTime(p Params, _ Round, _ int32, stamps []stamp) []int64 {
	if powerOf(stamps) < p.quorum() {
		return nil
	}
	return []int64{stamps[reaching(stamps, p.MaxFaulty+1)].timeMs}
}
