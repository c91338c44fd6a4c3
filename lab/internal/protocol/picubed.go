package protocol

// PartialSeeds is how many earlier proposers contribute to a Π³ seed.
const PartialSeeds = 4

var piCubedSpec = Spec{Name: "pi3", Family: Random, Model: true, Needs: "the proposers' seeds", New: stateless(piCubed)}

// piCubed permutes the block by the XOR of the seeds that earlier proposers
// committed to and open afterwards. An adversary with k of them opens last,
// and withholds whichever give the best of 2^k orders.
func piCubed(_ Params, round Round) Output {
	var best []int32
	for withheld := range 1 << round.HeldSeeds {
		var seed uint64
		for i := range PartialSeeds {
			if withheld>>i&1 == 0 {
				seed ^= Mix(round.Beacon, uint64(i))
			}
		}
		if order := permute(round.Pool, Mix(seed, round.Seed)); withheld == 0 || round.Gain(order) > round.Gain(best) {
			best = order
		}
	}
	return inSequence(best)
}
