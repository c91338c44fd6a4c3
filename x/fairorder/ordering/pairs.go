package ordering

import (
	"math/bits"
	"slices"
)

// outranks is the order in which ranked pairs locks: the heavier first, then the
// one with the lighter reverse, then by the numbers of the winner and the loser.
func (p pair) outranks(q pair) bool {
	switch {
	case p.weight != q.weight:
		return p.weight > q.weight
	case p.reverse != q.reverse:
		return p.reverse < q.reverse
	case p.winner != q.winner:
		return p.winner < q.winner
	default:
		return p.loser < q.loser
	}
}

func comparePairs(p, q pair) int {
	switch {
	case p.outranks(q):
		return -1
	case p == q:
		return 0
	default:
		return 1
	}
}

// selectHeaviest moves the pair of rank k to pairs[k], with all that outrank it
// in front. It is quickselect, which falls back on a sort if reports were
// crafted against its pivots.
func selectHeaviest(pairs []pair, k int) {
	for tries := 2 * bits.Len(uint(len(pairs))); len(pairs) > 4 && tries > 0; tries-- {
		switch pivot := partition(pairs); {
		case k < pivot:
			pairs = pairs[:pivot]
		case k > pivot:
			pairs, k = pairs[pivot+1:], k-pivot-1
		default:
			return
		}
	}
	slices.SortFunc(pairs, comparePairs)
}

// partition splits the pairs around the middle one of three, and gives its index.
func partition(pairs []pair) int {
	last := len(pairs) - 1
	low, middle, high := last/4, last/2, 3*last/4
	if pairs[middle].outranks(pairs[low]) {
		low, middle = middle, low
	}
	if pairs[high].outranks(pairs[middle]) {
		if middle = high; pairs[high].outranks(pairs[low]) {
			middle = low
		}
	}
	pairs[middle], pairs[last] = pairs[last], pairs[middle]
	pivot, ahead := pairs[last], 0
	for i, p := range pairs[:last] {
		// Swapping every time saves a branch that cannot be predicted.
		pairs[i], pairs[ahead] = pairs[ahead], p
		ahead += oneIf(p.outranks(pivot))
	}
	pairs[ahead], pairs[last] = pairs[last], pairs[ahead]
	return ahead
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
