package protocol

var quickSpec = Spec{Name: "quick", Family: Voting, Model: true, HasMaxFaulty: true, ReadsReports: true, New: stateless(quick)}

// quick gives differential fairness: if the honest lead of a over b exceeds
// 2f+κ, b is not output first. It draws a→b unless the lists rule that lead
// out, so close pairs are joined both ways, and outputs the stable sources.
func quick(p Params, round Round) Output {
	l := newLists(round, everyTx)
	w := l.weights()
	return Output{Groups: l.named(readySources(len(w),
		func(a, b int32) bool { return max(w[a][b], p.quorum()-w[b][a]) > w[b][a]-p.MaxFaulty+p.Kappa },
		func(a int32) bool { return 2*l.count[a] >= p.TotalPower+p.MaxFaulty-p.Kappa }))}
}
