package curve

import (
	"math/big"
	"testing"

	bls "github.com/consensys/gnark-crypto/ecc/bls12-381"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"
	"github.com/stretchr/testify/require"
)

func TestDoublingsMultiplyAsTheLibraryDoes(t *testing.T) {
	var d Doublings1
	p := Mul1(HashToScalar("p"), Gen1)
	require.NoError(t, d.Decode(Encode1(p)))
	for _, s := range awkward() {
		for _, q := range []G1{{}, p, Gen1} {
			require.Equal(t, Add1(Mul1(s, p), q), d.TimesPlus(s, q))
		}
	}
}

// slowTimes also holds outside the subgroup.
func slowTimes(n *big.Int, p bls.G1Jac) (product bls.G1Jac) {
	for bit := n.BitLen() - 1; bit >= 0; bit-- {
		if product.DoubleAssign(); n.Bit(bit) == 1 {
			product.AddAssign(&p)
		}
	}
	return product
}

func FuzzDoublingsDecodeAsTheLibraryDoes(f *testing.F) {
	// Outside the subgroup, every point's order divides this.
	exponent := new(big.Int).SetUint64(seed + 1)
	for _, prime := range []int64{3, 11, 10177, 859267, 52437899} {
		var small bls.G1Jac
		for i := uint64(1); small.Z.IsZero(); i++ {
			outside := slowTimes(fr.Modulus(), bls.GeneratePointNotInG1(fp.NewElement(i)))
			small = slowTimes(new(big.Int).Div(exponent, big.NewInt(prime)), outside)
		}
		f.Add(Encode1(*new(G1).FromJacobian(&small)))
		f.Add(Encode1(*new(G1).FromJacobian(small.AddMixed(&Gen1))))
	}
	for flags := range 8 {
		for _, b := range [][]byte{Encode1(Gen1), Encode1(G1{}), Encode1(Gen1)[:G1Bytes-1], Gen1.Marshal()} {
			b[0] = b[0]&0x1f | byte(flags)<<5
			f.Add(b)
		}
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		var d Doublings1
		want, wantErr := DecodeKey1(b)
		require.Equal(t, wantErr, d.Decode(b))
		require.Equal(t, want, d.Point)
		if wantErr == nil {
			require.True(t, d.double())
		}
	})
}
