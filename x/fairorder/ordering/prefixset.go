package ordering

import (
	"math"
	"math/bits"
	"slices"
)

// A prefixSet is a bit set that stores neither its leading full words nor its
// trailing empty ones. Its size and cost follow the stretch that is in doubt.
type prefixSet struct {
	full  int
	words []uint64
}

// A chunk is the word of a set that holds 64*index and the next 63 numbers.
type chunk struct {
	index int
	bits  uint64
}

// firstN is the set of 0..n-1.
func firstN(n int32) prefixSet {
	return prefixSet{full: int(n / 64), words: []uint64{1<<(n%64) - 1}}
}

func (s *prefixSet) clone() prefixSet { return prefixSet{s.full, slices.Clone(s.words)} }

func (s *prefixSet) word(index int) uint64 {
	switch index -= s.full; {
	case index < 0:
		return math.MaxUint64
	case index < len(s.words):
		return s.words[index]
	default:
		return 0
	}
}

func (s *prefixSet) has(n int32) bool { return s.word(int(n>>6))>>(n&63)&1 == 1 }

func (s *prefixSet) add(n int32) { s.addAll([]chunk{{int(n / 64), 1 << (n % 64)}}) }

// addAll takes at least one chunk, in rising order.
func (s *prefixSet) addAll(chunks []chunk) {
	if short := chunks[len(chunks)-1].index + 1 - s.full - len(s.words); short > 0 {
		s.words = append(s.words, make([]uint64, short)...)
	}
	for _, c := range chunks {
		if c.index >= s.full {
			s.words[c.index-s.full] |= c.bits
		}
	}
	for len(s.words) > 0 && s.words[0] == math.MaxUint64 {
		s.full, s.words = s.full+1, s.words[1:]
	}
}

// without appends to chunks what s has and other lacks.
func (s *prefixSet) without(other *prefixSet, chunks []chunk) []chunk {
	for index := other.full; index < s.full+len(s.words); index++ {
		if only := s.word(index) &^ other.word(index); only != 0 {
			chunks = append(chunks, chunk{index, only})
		}
	}
	return chunks
}

func (s *prefixSet) size() int {
	size := 64 * s.full
	for _, word := range s.words {
		size += bits.OnesCount64(word)
	}
	return size
}
