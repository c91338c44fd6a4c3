package protocol

// BlindPerm commits an encrypted set. The votes that finalise it carry the
// shares of the key and of the seed, so it opens in its own round.
var blindPermSpec = Spec{
	Name: "blindperm", Family: Random, Model: true, Blind: true, Needs: "a threshold key",
	New: stateless(permutePool),
}

func permutePool(_ Params, round Round) Output {
	return inSequence(permute(round.Pool, round.Beacon))
}
