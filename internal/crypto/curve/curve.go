// Package curve is the arithmetic on BLS12-381 that key generation, the beacon
// and sealing have in common.
//
// Every decoder accepts exactly one encoding of each value and only points of
// the prime-order subgroups. Functions named for a secret run in constant time
// through circl. The rest use gnark-crypto, which is faster and does not.
package curve

import (
	"math/big"

	bls "github.com/consensys/gnark-crypto/ecc/bls12-381"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"
)

type (
	// G1 is a point of the first group. The zero value is the identity.
	G1 = bls.G1Affine
	// G2 is a point of the second group. The zero value is the identity.
	G2 = bls.G2Affine
	// GT is a value of the pairing.
	GT = bls.GT
	// Scalar is an integer modulo the groups' order.
	Scalar = fr.Element
)

// The sizes of the encodings. Points are compressed as in Zcash and drand.
const (
	G1Bytes     = bls.SizeOfG1AffineCompressed
	G2Bytes     = bls.SizeOfG2AffineCompressed
	ScalarBytes = fr.Bytes
)

// Gen1 and Gen2 are the standard generators.
var _, _, Gen1, Gen2 = bls.Generators() //nolint:revive // one call gives both

// Int returns s as the integer that gnark-crypto multiplies by.
func Int(s Scalar) *big.Int { return s.BigInt(new(big.Int)) }

// Mul1 returns s·p, in variable time.
func Mul1(s Scalar, p G1) G1 { return *p.ScalarMultiplication(&p, Int(s)) }

// Mul2 returns s·p, in variable time.
func Mul2(s Scalar, p G2) G2 { return *p.ScalarMultiplication(&p, Int(s)) }

// Add1 returns p+q.
func Add1(p, q G1) G1 { return *new(G1).Add(&p, &q) }

// Sub1 returns p−q.
func Sub1(p, q G1) G1 { return *new(G1).Sub(&p, &q) }

// Add2 returns p+q.
func Add2(p, q G2) G2 { return *new(G2).Add(&p, &q) }

// Sub2 returns p−q.
func Sub2(p, q G2) G2 { return *new(G2).Sub(&p, &q) }

// Pair returns e(p, q).
func Pair(p G1, q G2) GT { return PairAll([]G1{p}, []G2{q}) }

// PairProduct returns e(p, q)·e(r, s).
func PairProduct(p G1, q G2, r G1, s G2) GT { return PairAll([]G1{p, r}, []G2{q, s}) }

// PairAll returns the product of each e(pᵢ, qᵢ). The lengths must agree.
func PairAll(p []G1, q []G2) GT {
	product, err := bls.Pair(p, q)
	must(err)
	return product
}

// SamePairing reports whether e(p, q) = e(r, s).
func SamePairing(p G1, q G2, r G1, s G2) bool {
	product := PairProduct(p, q, *r.Neg(&r), s)
	return product.IsOne()
}

// HashToG1 hashes a message to the first group by RFC 9380's suite
// BLS12381G1_XMD:SHA-256_SSWU_RO_. The tag must be under 256 bytes.
func HashToG1(tag string, message []byte) G1 {
	p, err := bls.HashToG1(message, []byte(tag))
	if err != nil {
		panic(err) // Tags are constants.
	}
	return p
}
