package netmodel

// Stake generates the voting powers of n validators, largest first. Power falls
// with rank as it does on public chains: of 100 validators, the first eight
// hold a third. From four validators up, none holds a third alone.
func Stake(n int) []int64 {
	powers := make([]int64, n)
	for rank := range powers {
		powers[rank] = 10_000_000 / int64(rank+4)
	}
	return powers
}
