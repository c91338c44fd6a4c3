package curve

import (
	"math/big"
	"slices"
	"testing"

	bls "github.com/consensys/gnark-crypto/ecc/bls12-381"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
	"github.com/stretchr/testify/require"
)

func TestCombineCheckedFindsStrayPointsThatCancel(t *testing.T) {
	third := G1{Y: fp.NewElement(2)} // Its order is three.
	stray := bls.GeneratePointNotInG2(bls.E2{A0: fp.One()})
	for _, n := range []int{2, coefficientBits + 1, 300} {
		in1, in2 := []G1{Gen1, Gen1}, []G2{Gen2, Gen2}
		for i := 2; i < n; i++ {
			in1, in2 = append(in1, Add1(in1[i-1], in1[i-2])), append(in2, Add2(in2[i-1], in2[i-2]))
		}
		weights := Coefficients(n, "test")
		// So the stray part of the first point is not in the weighted sum.
		weights[0].SetBigInt(new(big.Int).Mul(big.NewInt(3), new(big.Int).Rsh(Int(weights[0]), 2)))

		sum1, ok1 := CombineChecked1(weights, in1)
		sum2, ok2 := CombineChecked2(weights, in2)
		require.True(t, ok1 && ok2, n)
		require.Equal(t, Combine1(weights, in1), sum1)
		require.Equal(t, Combine2(weights, in2), sum2)

		bad1, bad2 := slices.Clone(in1), slices.Clone(in2)
		bad1[0], bad2[n-1] = Add1(bad1[0], third), Add2(bad2[n-1], *new(G2).FromJacobian(&stray))
		_, ok1 = CombineChecked1(weights, bad1)
		_, ok2 = CombineChecked2(weights, bad2)
		require.False(t, ok1 || ok2, n)
	}
}

func FuzzDecodeOnCurveAsTheLibraryDoes(f *testing.F) {
	for flags := range 8 {
		for _, b := range [][]byte{Encode2(Gen2), Encode2(G2{}), Encode2(Gen2)[:G2Bytes-1], Gen2.Marshal()} {
			b[0] = b[0]&0x1f | byte(flags)<<5
			f.Add(b)
		}
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		p, ok := DecodeOnCurve2(b)
		want, err := DecodeKey2(b)
		require.Equal(t, err == nil, ok && p.IsInSubGroup())
		if err == nil {
			require.Equal(t, want, p)
		}
	})
}
