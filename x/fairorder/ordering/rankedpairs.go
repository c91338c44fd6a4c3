package ordering

import "slices"

// minHeldPairs is how many pairs a ranking may always hold at once (96 MiB).
const minHeldPairs = 1 << 22

// A ranking is ranked pairs at work on one group at a time.
//
// The rule locks pairs from the heaviest down and skips any that would close a
// cycle. Two shortcuts leave its result as it is. Pairs that cannot be skipped
// are locked first, unsorted. And a pair that the locked ones already settle,
// either way, changes nothing, so it is dropped before it is sorted.
type ranking struct {
	poll *poll
	// members is the group in the order of the line-up. index gives a
	// transaction's index in it, which is how reach and locked name it.
	members, index []int32
	reach          []int32
	locked         *closure
}

// sort orders a group. To bound memory it holds minHeld pairs, or an eighth of
// a huge group's, and counts again those that are still open afterwards.
func (r *ranking) sort(group []int32, minHeld int) {
	contested := r.start(group)
	room := make([]pair, 0, min(contested+1, max(minHeld, contested/8)))
	pairs, more := r.heaviestOpen(room)
	r.lockInOrder(r.lockAlongLineUp(pairs))
	for more {
		pairs, more = r.heaviestOpen(room)
		r.lockInOrder(pairs)
	}
	for i, a := range r.members {
		group[r.locked.rank(int32(i))] = a
	}
}

// start locks the pairs that are out of reach, and says how many are left. No
// report opposes those, and a cycle of pairs that outrank one would have to be
// unopposed all the way round.
func (r *ranking) start(group []int32) (contested int) {
	r.members, r.reach = slices.Sorted(slices.Values(group)), r.reach[:0]
	for i, a := range r.members {
		r.index[r.poll.txs[a]] = int32(i)
		within, _ := slices.BinarySearch(r.members, r.poll.reach[a]+1)
		r.reach = append(r.reach, int32(within-1))
		contested += within - 1 - i
	}
	r.locked = newClosure(r.reach)
	return contested
}

// lockAlongLineUp locks the pairs that plainly close no cycle, which in the
// usual case is most of them, and returns the others. A cycle through a pair
// that follows the line-up must come back past its winner, by a pair against
// the line-up. If all of those are lighter, the pair is safe.
func (r *ranking) lockAlongLineUp(pairs []pair) []pair {
	// against holds the heaviest pair that goes back over each stretch of members.
	const stretch = 64
	against := make([]int64, len(r.members)/stretch+1)
	for _, vote := range pairs {
		if from, to := r.index[vote.winner], r.index[vote.loser]; from > to {
			for i := to / stretch; i <= from/stretch; i++ {
				against[i] = max(against[i], vote.weight)
			}
		}
	}
	return slices.DeleteFunc(pairs, func(vote pair) bool {
		safe := vote.weight > against[r.index[vote.winner]/stretch]
		if safe {
			r.lock(vote)
		}
		return safe
	})
}

// heaviestOpen fills room with the heaviest open pairs, at least half full
// unless that is all of them, and says whether it left any out.
func (r *ranking) heaviestOpen(room []pair) (pairs []pair, more bool) {
	pairs = room
	var lightest pair
	// In this order each pair that lockAlongLineUp locks settles many that follow.
	for a, reach := range slices.Backward(r.reach) {
		for b := int32(a) + 1; b <= reach; b++ {
			if r.locked.settles(int32(a), b) {
				continue
			}
			vote := r.poll.pair(r.members[a], r.members[b])
			if more && !vote.outranks(lightest) {
				continue
			}
			if pairs = append(pairs, vote); len(pairs) == cap(room) {
				half := len(pairs) / 2
				selectHeaviest(pairs, half)
				pairs, lightest, more = pairs[:half], pairs[half], true
			}
		}
	}
	return pairs, more
}

// lockInOrder sorts only as far as it must: the heaviest third often
// settles most of the rest.
func (r *ranking) lockInOrder(pairs []pair) {
	for len(pairs) > 32 {
		part := len(pairs) / 3
		selectHeaviest(pairs, part)
		r.lockInOrder(pairs[:part])
		pairs = r.open(pairs[part:])
	}
	slices.SortFunc(pairs, comparePairs)
	for _, vote := range pairs {
		r.lock(vote)
	}
}

// open drops the pairs that are settled.
func (r *ranking) open(pairs []pair) []pair {
	kept := pairs[:0]
	for _, vote := range pairs {
		if !r.locked.settles(r.index[vote.winner], r.index[vote.loser]) {
			kept = append(kept, vote)
		}
	}
	return kept
}

func (r *ranking) lock(vote pair) {
	if a, b := r.index[vote.winner], r.index[vote.loser]; !r.locked.settles(a, b) {
		r.locked.lock(a, b)
	}
}
