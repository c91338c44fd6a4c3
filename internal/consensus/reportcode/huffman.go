package reportcode

import (
	"cmp"
	"slices"
)

// lengths writes each as its change from the one before. A bucket with no code
// counts as one longer than the longest, which is near to its rare neighbours.
func (w *bitWriter) lengths(lengths []int) {
	none := slices.Max(lengths) + 1
	w.code(uint64(len(lengths)-1), 3)
	w.code(uint64(none), 2)
	last := none
	for _, length := range lengths {
		length = cmp.Or(length, none)
		w.code(fold(int64(length-last)), 0)
		last = length
	}
}

func (r *bitReader) lengths() []int {
	lengths := make([]int, 1+r.atMost(2*maxBucket, 3))
	none := int64(r.atMost(maxLength+1, 2))
	for i, last := 0, none; i < len(lengths) && !r.failed; i++ {
		last += unfold(r.code(0))
		if r.failed = r.failed || last < 1 || last > none; !r.failed && last < none {
			lengths[i] = int(last)
		}
	}
	return lengths
}

// codeLengths joins the two lightest trees until one is left. Of equal ones a
// bucket goes before a higher bucket, and any tree before a newer one.
func codeLengths(counts []int) []int {
	weights, parents := slices.Clone(counts), make([]int, 2*len(counts))
	var roots []int
	for bucket, count := range counts {
		if count > 0 {
			roots = append(roots, bucket)
		}
	}
	lighter := func(a, b int) int { return cmp.Or(weights[a]-weights[b], a-b) }
	slices.SortFunc(roots, lighter)
	for len(roots) > 1 {
		joined := len(weights)
		weights = append(weights, weights[roots[0]]+weights[roots[1]])
		parents[roots[0]], parents[roots[1]] = joined, joined
		at, _ := slices.BinarySearchFunc(roots[2:], joined, lighter)
		roots = slices.Insert(roots[2:], at, joined)
	}
	lengths := make([]int, len(counts))
	for bucket, count := range counts {
		for node := bucket; parents[node] != 0; node = parents[node] {
			lengths[bucket]++
		}
		lengths[bucket] = max(lengths[bucket], min(count, 1))
	}
	return lengths
}

// byLength lists the buckets that have a code, in the order of their codes.
func byLength(lengths []int) (buckets []int) {
	for bucket, length := range lengths {
		if length > 0 {
			buckets = append(buckets, bucket)
		}
	}
	slices.SortStableFunc(buckets, func(a, b int) int { return lengths[a] - lengths[b] })
	return buckets
}
