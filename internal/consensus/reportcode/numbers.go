package reportcode

import (
	"math/bits"
	"slices"
)

// A run of numbers has a Huffman code of its own. The code gives a number's
// bucket, which is its sign, its length and its top bits, and the other bits follow.
// Validators sign these bytes and an unpacker must write them again, so no
// library's next version may have a say in them.
const (
	// fineBits are those of a bucket after the number's top bit.
	fineBits = 3
	// maxBucket is the first beyond the numbers of maxCodeBits.
	maxBucket = (maxCodeBits - fineBits + 1) << fineBits
	// maxLength is more than a run of 2^16 numbers can need.
	maxLength = 24
)

// bucketOf gives a negative number the complement of its complement's bucket.
func bucketOf(n int64) (bucket, rest int) {
	sign := n >> 63
	rest = max(bits.Len64(uint64(n^sign))-fineBits-1, 0)
	return (rest<<fineBits + int((n^sign)>>rest)) ^ int(sign), rest
}

// leastOf is the lowest number in a bucket.
func leastOf(bucket int) (n int64, rest int) {
	sign := bucket >> (bits.UintSize - 1)
	rest = max((bucket^sign)>>fineBits-1, 0)
	return int64(((bucket^sign)-rest<<fineBits)^sign) << rest, rest
}

// numbers writes a run whose length the reader knows.
func (w *bitWriter) numbers(run []int64) {
	if len(run) == 0 {
		return
	}
	lowest, _ := bucketOf(slices.Min(run))
	highest, _ := bucketOf(slices.Max(run))
	counts := make([]int, highest-lowest+1)
	for _, n := range run {
		bucket, _ := bucketOf(n)
		counts[bucket-lowest]++
	}
	lengths := codeLengths(counts)
	w.code(fold(int64(lowest)), 3)
	w.lengths(lengths)
	codes, next, length := make([]uint64, len(lengths)), uint64(0), 0
	for _, i := range byLength(lengths) {
		codes[i], length = next<<(lengths[i]-length), lengths[i]
		next = codes[i] + 1
	}
	for _, n := range run {
		bucket, rest := bucketOf(n)
		w.write(codes[bucket-lowest], lengths[bucket-lowest])
		w.write(uint64(n), rest)
	}
}

// numbers reads a run of count numbers, or nil if it fails.
func (r *bitReader) numbers(count int) []int64 {
	if r.failed = r.failed || count > r.left(); r.failed || count == 0 {
		return nil
	}
	lowest, lengths := int(unfold(uint64(r.atMost(2*maxBucket-1, 3)))), r.lengths()
	r.failed = r.failed || lowest+len(lengths) > maxBucket
	var perLength [maxLength + 1]int
	for _, length := range lengths {
		perLength[length]++
	}
	buckets, run := byLength(lengths), make([]int64, count)
	for i := 0; i < count && !r.failed; i++ {
		// offset counts from the first code of this length, and passed is the number of shorter codes.
		next, length, offset, passed := r.peek(), 0, 0, 0
		for {
			if length++; length > maxLength {
				r.failed = true
				return nil
			}
			if offset, next = 2*offset+int(next>>63), next<<1; offset < perLength[length] {
				break
			}
			offset, passed = offset-perLength[length], passed+perLength[length]
		}
		r.read(length)
		least, rest := leastOf(lowest + buckets[passed+offset])
		if run[i] = least; rest > 0 {
			run[i] += int64(r.read(rest))
		}
	}
	if r.failed {
		return nil
	}
	return run
}
