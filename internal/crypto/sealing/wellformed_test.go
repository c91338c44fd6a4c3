package sealing

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	bls "github.com/consensys/gnark-crypto/ecc/bls12-381"
	"github.com/consensys/gnark-crypto/ecc/bls12-381/fp"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

func short(plaintext string) []byte { return altered(plaintext, func(*header) {}) }

// altered has a body that its k opens, and a proof that covers its header.
func altered(plaintext string, alter func(*header)) []byte {
	k := secretOf(plaintext)
	return Scheme2.SealAltered(target, k, Pad(k, []byte(plaintext)), func(b []byte) { alter(&header{bytes: b}) })
}

func shiftB(by curve.G2) func(*header) {
	return func(h *header) { copy(h.b(), curve.Encode2(curve.Add2(h.points().b, by))) }
}

func shiftC(by curve.G1) func(*header) {
	return func(h *header) { copy(h.c(), curve.Encode1(curve.Add1(h.points().c, by))) }
}

func flaws() map[string]func(*header) {
	stray := bls.GeneratePointNotInG2(bls.E2{A0: fp.One()})
	return map[string]func(*header){
		"wrong B":            shiftB(curve.Gen2),
		"wrong C":            shiftC(curve.Gen1),
		"B outside G2":       shiftB(*new(curve.G2).FromJacobian(&stray)),
		"C outside G1":       shiftC(curve.G1{Y: fp.NewElement(2)}), // Its order is three, and no pairing sees it.
		"B is the identity":  func(h *header) { copy(h.b(), curve.Encode2(curve.G2{})) },
		"C is the identity":  func(h *header) { copy(h.c(), curve.Encode1(curve.G1{})) },
		"B is no point":      func(h *header) { clear(h.b()) },
		"C is no point":      func(h *header) { clear(h.c()) },
		"B and C of another": func(h *header) { shiftB(curve.Gen2)(h); shiftC(cBase(h.a()))(h) },
	}
}

// opened checks the proof in a batch of its own, as another node would.
func opened(t *testing.T, chunkSize int, raws ...[]byte) [][]byte {
	t.Helper()
	b := sized(t, chunkSize, raws...)
	plaintexts, rest, err := sized(t, chunkSize, raws...).Check(b.Open(openers(b)))
	require.NoError(t, err)
	require.Empty(t, rest)
	return plaintexts
}

func TestBothSchemesOpenInOneChunk(t *testing.T) {
	junk := Scheme2.SealRaw(target, secretOf("junk 2"), make([]byte, 64))
	require.Equal(t, [][]byte{[]byte("a"), nil, []byte("b"), []byte("c"), []byte("a")}, open(t, short("a"), junk, good("b"), short("c"), good("a")))
}

func TestAMalformedHeaderIsGarbageAndItsNeighboursOpen(t *testing.T) {
	for name, flaw := range flaws() {
		bad := altered(name, flaw)
		require.Equal(t, [][]byte{nil}, opened(t, 4, bad), name)
		require.Equal(t, [][]byte{[]byte("a"), nil, []byte("b")}, opened(t, 4, short("a"), bad, good("b")), name)
		require.Equal(t, sized(t, 4, short("a")).Bases(), sized(t, 4, short("a"), bad).Bases(), "no share covers it: %s", name)

		// Its sender cannot have a proposer open it after all.
		_, rest, err := sized(t, 4, bad).Check(curve.EncodeScalar(secretOf(name)))
		require.NoError(t, err)
		require.Len(t, rest, curve.ScalarBytes, name)
	}
}

func TestFlawsDoNotCancel(t *testing.T) {
	minus := *new(curve.G1).Neg(&curve.Gen1)
	require.Empty(t, sized(t, 4, altered("+", shiftC(curve.Gen1)), altered("-", shiftC(minus))).chunks()[0])

	// This one is off by the same in both of its equations.
	both := altered("both", func(h *header) { shiftB(curve.Gen2)(h); shiftC(curve.Add1(cBase(h.a()), curve.Gen1))(h) })
	require.Empty(t, sized(t, 4, both).chunks()[0])
}

// Above 128 headers, the subgroups are checked together too.
func TestALargeBatchGivesEachHeaderItsOwnVerdict(t *testing.T) {
	var sound [][]byte
	for i := range 140 {
		sound = append(sound, short(fmt.Sprint(i)))
	}
	ways := flaws()
	for _, names := range [][]string{{}, {"C outside G1"}, slices.Sorted(maps.Keys(ways))} {
		raws := slices.Clone(sound)
		for i, name := range names {
			raws = slices.Insert(raws, i*i, altered(name, ways[name]))
		}
		require.Equal(t, sized(t, 1000, sound...).Bases(), sized(t, 1000, raws...).Bases(), names)
	}
	require.Len(t, sized(t, 1000, sound...).chunks()[0], len(sound))
}

func TestTheShortProofCoversEveryByteAndItsTarget(t *testing.T) {
	raw := short("a")
	for at := range raw {
		changed := slices.Clone(raw)
		changed[at] ^= 3 // At the first byte, this gives scheme 1.
		c, err := Parse(changed)
		require.NoError(t, err)
		require.Error(t, Admit(target, c), at)
	}
	c, err := Parse(raw)
	require.NoError(t, err)
	for i, change := range otherTargets {
		to := target
		change(&to)
		require.Error(t, Admit(to, c), i)
	}
}

func TestMemoryKeepsAVerdictForItsOwnKey(t *testing.T) {
	c, err := Parse(short("a"))
	require.NoError(t, err)
	m := NewMemory()
	for _, key := range []curve.G1{target.Key, curve.Gen1} {
		require.Nil(t, m.Recall(key, c).known.checked.Load())
		base := NewBatch(key, []Ciphertext{m.Recall(key, c)}).Bases()[0]
		require.Equal(t, key != target.Key, base.IsInfinity())
		require.NotNil(t, m.Recall(key, c).known.checked.Load())
	}
}
