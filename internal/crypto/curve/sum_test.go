package curve

import (
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"
	"github.com/stretchr/testify/require"
)

// awkward has the scalars at which a digit carries, or a part is empty or full.
func awkward() (scalars []Scalar) {
	one, base := fr.One(), fr.NewElement(seed)
	for _, s := range []Scalar{{}, fr.NewElement(128), fr.NewElement(1 << 63), fr.NewElement(0x8080808080808080), HashToScalar("any")} {
		for range 4 {
			scalars = append(scalars, s, *new(Scalar).Add(&s, &one), *new(Scalar).Sub(&s, &one), *new(Scalar).Neg(&s))
			if s.IsZero() {
				s = one
			}
			s.Mul(&s, &base)
		}
	}
	return scalars
}

func TestEveryTableAgreesWithTheLibrary(t *testing.T) {
	base := Pair(Gen1, Gen2)
	powers := NewPowerTable(base)
	for _, s := range awkward() {
		for _, table := range []*Table1{GenTable1(), NewTable1(Gen1, 1), NewTable1(Gen1, 10), NewTable1(Gen1, 100)} {
			require.Equal(t, Mul1(s, Gen1), Sum1([]Scalar{s}, table))
		}
		for _, table := range []*Table2{GenTable2(), NewTable2(Gen2, 1), NewTable2(Gen2, 10), NewTable2(Gen2, 100)} {
			require.Equal(t, Mul2(s, Gen2), Sum2([]Scalar{s}, table))
		}
		require.Equal(t, *new(GT).Exp(base, Int(s)), powers.Exp(s))
	}
	require.Equal(t, G1{}, Sum1([]Scalar{fr.One()}, NewFixedTable1(G1{})))
}

// Senders choose the points, so they may be equal, opposite or the identity.
func TestSumsAgreeWithTheNaiveTwin(t *testing.T) {
	k := HashToScalar("k")
	minus, edges := *new(Scalar).Neg(&k), awkward()
	for name, term := range map[string]func(i int) (weight, log Scalar){
		"random":   func(i int) (Scalar, Scalar) { return HashToScalar("w", Uint64(i)), HashToScalar("p", Uint64(i)) },
		"equal":    func(int) (Scalar, Scalar) { return k, k },
		"opposite": func(i int) (Scalar, Scalar) { return k, []Scalar{k, minus}[i%2] },
		"late":     func(i int) (Scalar, Scalar) { return k, []Scalar{k, fr.One(), minus, *new(Scalar).SetInt64(-1)}[i%4] },
		"awkward":  func(i int) (Scalar, Scalar) { return edges[i%len(edges)], edges[i/3] },
	} {
		var weights []Scalar
		var in1 []G1
		var in2 []G2
		var want Scalar
		for i := range maxTables + 2 {
			if i < 10 || i%32 <= 1 {
				require.Equal(t, Mul1(want, Gen1), Combine1(weights, in1), "%s, %d terms", name, i)
				require.Equal(t, Mul2(want, Gen2), Combine2(weights, in2), "%s, %d terms", name, i)
			}
			weight, log := term(i)
			weights, in1, in2 = append(weights, weight), append(in1, Mul1(log, Gen1)), append(in2, Mul2(log, Gen2))
			want.Add(&want, log.Mul(&log, &weight))
		}
	}
}
