package curve

import (
	circl "github.com/cloudflare/circl/ecc/bls12381"
)

// MulSecret1 returns s·p in time that does not depend on s.
func MulSecret1(s Scalar, p G1) G1 { return SecretMultiplier1(p)(s) }

// SecretMultiplier1 is MulSecret1 for many secrets, as circl checks each point that it is given.
func SecretMultiplier1(p G1) func(Scalar) G1 {
	base := circl.G1Generator()
	if !p.Equal(&Gen1) {
		must(base.SetBytes(p.Marshal()))
	}
	return func(s Scalar) G1 {
		var product circl.G1
		product.ScalarMult(secret(s), base)
		return trust[G1](product.Bytes())
	}
}

// MulSecret2 returns s·p in time that does not depend on s.
func MulSecret2(s Scalar, p G2) G2 {
	base := circl.G2Generator()
	if !p.Equal(&Gen2) {
		must(base.SetBytes(p.Marshal()))
	}
	var product circl.G2
	product.ScalarMult(secret(s), base)
	return trust[G2](product.Bytes())
}

// trust reads a product back. A multiple of a point of the subgroup needs no check.
func trust[P G1 | G2](encoded []byte) (p P) {
	must(decodeUnchecked(encoded, &p))
	return p
}

func secret(s Scalar) *circl.Scalar {
	var out circl.Scalar
	must(out.UnmarshalBinary(EncodeScalar(s)))
	return &out
}

// must guards calls that only a mistake in this module can fail: the two
// libraries share one encoding, and every point here has been through a decoder.
func must(err error) {
	if err != nil {
		panic(err)
	}
}
