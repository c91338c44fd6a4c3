package protocol

// MEVade commits an encrypted set, and the next block brings the keys and the
// randomness that permutes it.
var mevadeSpec = Spec{
	Name: "mevade", Family: Random, Model: true, Blind: true, LagRounds: 1, Needs: "a beacon",
	New: stateless(permutePool),
}
