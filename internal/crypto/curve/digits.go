package curve

import "math/bits"

const (
	// seed is the size of the curve's parameter. The groups' order is below its fourth power.
	seed = 0xd201000000010000
	// maxPartBits bounds the digits of a part of a scalar, with their last carry.
	maxPartBits = 129
	// fixedRowSize is the largest of signedBytes' digits.
	fixedRowSize = 128
)

// A part is a number below the seed's square.
type part struct{ high, low uint64 }

// split writes s as four digits in base seed, or as two in base seed², lowest first.
func split(s Scalar, count int) (parts [4]part) {
	words := s.Bits()
	for i := range parts {
		var rest uint64
		for w := len(words) - 1; w >= 0; w-- {
			words[w], rest = bits.Div64(rest, words[w], seed)
		}
		parts[i].low = rest
	}
	if count == len(parts) {
		return parts
	}
	for i := range count {
		high, low := bits.Mul64(parts[2*i+1].low, seed)
		low, carry := bits.Add64(low, parts[2*i].low, 0)
		parts[i] = part{high: high + carry, low: low}
	}
	return parts
}

// digits visits the odd digits of p's windowed non-adjacent form, with their places.
func (p part) digits(windowBits int, visit func(bit, digit int)) {
	for bit := 0; p != (part{}); {
		if p.low&1 == 0 {
			zeros := bits.TrailingZeros64(p.low)
			p, bit = part{high: p.high >> zeros, low: p.low>>zeros | p.high<<(64-zeros)}, bit+zeros
			continue
		}
		digit := int(p.low & (1<<windowBits - 1))
		p.low -= uint64(digit)
		if digit >= 1<<(windowBits-1) {
			var carry uint64
			p.low, carry = bits.Add64(p.low, 1<<windowBits, 0)
			p.high, digit = p.high+carry, digit-1<<windowBits
		}
		visit(bit, digit)
	}
}

// signedBytes writes s in base 256, lowest first, with digits from −127 to 128.
// A scalar's top byte is small, so no carry is left over.
func signedBytes(s Scalar) (digits [ScalarBytes]int) {
	encoded, carry := s.Bytes(), 0
	for i := range digits {
		if digits[i], carry = int(encoded[ScalarBytes-1-i])+carry, 0; digits[i] > fixedRowSize {
			digits[i], carry = digits[i]-2*fixedRowSize, 1
		}
	}
	return digits
}
