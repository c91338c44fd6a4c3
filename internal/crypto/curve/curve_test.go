package curve

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	bls "github.com/consensys/gnark-crypto/ecc/bls12-381"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/crypto/cryptotest"
)

// scalars returns the edge cases, then arbitrary values.
func scalars(n int) []Scalar {
	out := make([]Scalar, n)
	for i := range out {
		out[i] = HashToScalar("test", Uint64(i))
	}
	out[0].SetZero()
	out[1].SetOne()
	out[2].SetInt64(-1)
	return out
}

func TestHashToG1MatchesRFC9380(t *testing.T) {
	var suite struct {
		DST     string
		Vectors []struct {
			Msg string
			P   struct{ X, Y string }
		}
	}
	require.NoError(t, json.Unmarshal(cryptotest.Data(t, "rfc9380/BLS12381G1_XMD-SHA-256_SSWU_RO_.json"), &suite))
	require.Len(t, suite.Vectors, 5)
	for _, v := range suite.Vectors {
		p := HashToG1(suite.DST, []byte(v.Msg))
		require.Equal(t, v.P.X, fmt.Sprintf("0x%x", p.X.Bytes()))
		require.Equal(t, v.P.Y, fmt.Sprintf("0x%x", p.Y.Bytes()))
	}
}

func TestBothLibrariesAgree(t *testing.T) {
	for _, s := range scalars(5) {
		for _, base := range scalars(4) {
			p, q := Mul1(base, Gen1), Mul2(base, Gen2)
			require.Equal(t, Mul1(s, p), MulSecret1(s, p))
			require.Equal(t, Mul2(s, q), MulSecret2(s, q))
		}
	}
}

func TestPolynomials(t *testing.T) {
	coefficients := scalars(5)
	coefficients[0], coefficients[3] = coefficients[3], coefficients[0]
	var in1, values []G1
	var in2 []G2
	for _, c := range coefficients {
		in1, in2 = append(in1, Mul1(c, Gen1)), append(in2, Mul2(c, Gen2))
	}
	xs := []int{65535, 1, 2, 7, 256}
	for _, x := range xs {
		require.Equal(t, Mul1(Eval(coefficients, x), Gen1), Eval1(in1, x))
		require.Equal(t, Mul2(Eval(coefficients, x), Gen2), Eval2(in2, x))
		values = append(values, Eval1(in1, x))
	}
	require.Equal(t, in1[0], Combine1(Lagrange(xs), values))
	require.NotEqual(t, in1[0], Combine1(Lagrange(xs[1:]), values[1:]))
}

func TestAProofBindsItsWholeStatement(t *testing.T) {
	secret, other := HashToScalar("secret"), HashToScalar("other")
	base := Mul1(other, Gen1)
	statement := func() Statement {
		return Statement{
			Tag: "tag", Context: [][]byte{[]byte("ab"), []byte("c")},
			In1: []Multiple[G1]{{Gen1, Mul1(secret, Gen1)}, {base, Mul1(secret, base)}},
			In2: []Multiple[G2]{{Gen2, Mul2(secret, Gen2)}},
		}
	}
	proof := statement().Prove(secret)
	require.True(t, statement().Verify(proof))
	require.False(t, statement().Verify(statement().Prove(other)))

	for name, change := range map[string]func(s *Statement) (stillTrue bool){
		"tag":        func(s *Statement) bool { s.Tag = "another"; return true },
		"boundaries": func(s *Statement) bool { s.Context = [][]byte{[]byte("a"), []byte("bc")}; return true },
		"G1":         func(s *Statement) bool { s.In1[1].Point = base; return false },
		"G2":         func(s *Statement) bool { s.In2[0].Point = Gen2; return false },
	} {
		s := statement()
		stillTrue := change(&s)
		require.False(t, s.Verify(proof), name)
		require.Equal(t, stillTrue, s.Verify(s.Prove(secret)), name)
	}
}

func TestPointsOutsideTheSubgroupsAreRefused(t *testing.T) {
	outside1, outside2 := bls.GeneratePointNotInG1(fp.NewElement(5)), bls.GeneratePointNotInG2(bls.E2{A0: fp.NewElement(5)})
	_, err := Decode1(Encode1(*new(G1).FromJacobian(&outside1)))
	require.ErrorContains(t, err, "subgroup")
	_, err = Decode2(Encode2(*new(G2).FromJacobian(&outside2)))
	require.ErrorContains(t, err, "subgroup")
	_, err = DecodeKey1(Encode1(G1{}))
	require.ErrorIs(t, err, ErrIdentity)
	_, err = DecodeKey2(Encode2(G2{}))
	require.ErrorIs(t, err, ErrIdentity)
}

func FuzzEachValueHasOneEncoding(f *testing.F) {
	for _, b := range [][]byte{Encode1(Gen1), Encode1(G1{}), Encode2(Gen2), Encode2(G2{}), Gen1.Marshal(), EncodeScalar(scalars(3)[2])} {
		f.Add(b)
		f.Add(slices.Repeat([]byte{0xff}, len(b)))
		f.Add(append(slices.Clone(b[:len(b)-1]), b[len(b)-1]+1))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		if p, err := Decode1(b); err == nil {
			require.Equal(t, b, Encode1(p))
		}
		if p, err := Decode2(b); err == nil {
			require.Equal(t, b, Encode2(p))
		}
		if s, err := DecodeScalar(b); err == nil {
			require.Equal(t, b, EncodeScalar(s))
		}
	})
}
