package protocol

var aequitasSpec = Spec{
	Name: "aequitas", Family: Voting, Model: true, HasGamma: true, HasMaxFaulty: true, ReadsReports: true,
	New: stateless(aequitas),
}

// aequitas draws a→b when W(a,b) ≥ γn−2f, and outputs each component as one
// group. A transaction is finished once n−f lists hold it, since each of its
// γ-pairs then has its edge. A component waits for every unfinished one that is
// in it or ahead of it, so a cycle that keeps growing is never output.
func aequitas(p Params, round Round) Output {
	l := newLists(round, everyTx)
	w, threshold := l.weights(), p.GammaPower()-2*p.MaxFaulty
	return Output{Groups: l.named(readySources(len(w),
		func(a, b int32) bool { return w[a][b] >= threshold },
		func(a int32) bool { return l.count[a] >= p.quorum() }))}
}
