package sealing

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/crypto/curve"
)

var (
	secretKey = curve.HashToScalar("test key")
	target    = Target{ChainID: "chain", KeyID: 1, Key: curve.Mul1(secretKey, curve.Gen1), Signer: []byte("signer")}
)

func secretOf(name string) curve.Scalar { return curve.HashToScalar(name) }

func sealWith(k curve.Scalar, plaintext string) []byte {
	return Scheme1.SealRaw(target, k, Pad(k, []byte(plaintext)))
}

func good(plaintext string) []byte { return sealWith(secretOf(plaintext), plaintext) }

func pointsOf(c Ciphertext) points { return *(&header{bytes: c.header}).points() }

func cBase(a []byte) curve.G1 { return curve.Add1(offsetPoint, curve.Mul1(position(a), target.Key)) }

// resealed returns a ciphertext with another body, and a proof that covers it.
func resealed(k curve.Scalar, body []byte) []byte {
	c, _ := Parse(sealWith(k, ""))
	p := pointsOf(c)
	proof := statement(target, p, cBase(c.header[:curve.G1Bytes]), body).Prove(k)
	return slices.Concat([]byte{byte(Scheme1)}, curve.Uint64(target.KeyID), c.header, proof, body)
}

// garbage returns a ciphertext for each way to pass Admit and hold no plaintext.
func garbage() [][]byte {
	contents := func(name string, change func(c []byte) []byte) []byte {
		return Scheme1.SealRaw(target, secretOf(name), change(Pad(secretOf(name), []byte(name))))
	}
	return [][]byte{
		resealed(secretOf("junk"), make([]byte, 80)),
		contents("wrong k", func(c []byte) []byte { c[31] ^= 1; return c }),
		contents("zero k", func(c []byte) []byte { clear(c[:32]); return c }),
		contents("huge k", func(c []byte) []byte { c[0] = 0xff; return c }),
		contents("no marker", func(c []byte) []byte { clear(c[32:]); return c }),
		contents("long padding", func(c []byte) []byte { return append(c, make([]byte, 32)...) }),
	}
}

func admitted(t testing.TB, raws ...[]byte) *Batch { return sized(t, 0, raws...) }

func sized(t testing.TB, chunkSize int, raws ...[]byte) *Batch {
	ciphertexts := make([]Ciphertext, len(raws))
	for i, raw := range raws {
		var err error
		ciphertexts[i], err = Parse(raw)
		require.NoError(t, err)
		require.NoError(t, Admit(target, ciphertexts[i]))
	}
	return NewSizedBatch(target.Key, ciphertexts, chunkSize)
}

func openers(b *Batch) []curve.G1 {
	points := b.Bases()
	for i := range points {
		points[i] = curve.Mul1(secretKey, points[i])
	}
	return points
}

// openNaively decrypts one ciphertext with the whole secret key: S = e(sk·A, B).
func openNaively(raw []byte) []byte {
	c, _ := Parse(raw)
	p := pointsOf(c)
	k, plaintext, ok := decrypt(newAEAD(curve.Pair(curve.Mul1(secretKey, p.a), p.b), c.header), c.body)
	if !ok || curve.Mul1(k, curve.Gen1) != p.a {
		return nil
	}
	return plaintext
}

func open(t testing.TB, raws ...[]byte) (plaintexts [][]byte) {
	plaintexts = make([][]byte, len(raws))
	for i, raw := range raws {
		plaintexts[i] = openNaively(raw)
	}
	for _, chunkSize := range []int{0, 7, 64} {
		b := sized(t, chunkSize, raws...)
		got, rest, err := b.Check(b.Open(openers(b)))
		require.NoError(t, err)
		require.Empty(t, rest)
		require.Equal(t, plaintexts, got, "chunks of %d", chunkSize)
	}
	return plaintexts
}

func TestEverySizeComesBack(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	for size, class := range map[int]int{0: 32, 31: 32, 32: 64, 256: 288, 1023: 1024, 1024: 1088, 100_000: 102_400} {
		plaintext := bytes.Repeat([]byte{padMarker, 0}, size)[:size]
		raw, err := Scheme1.Seal(random, target, plaintext)
		require.NoError(t, err)
		require.Len(t, raw, 313+class)
		c, err := Parse(raw)
		require.NoError(t, err)
		require.Equal(t, class-1, c.MaxPlaintextBytes())
		require.Equal(t, [][]byte{plaintext}, open(t, raw))
	}
	_, err := Scheme1.Seal(iotest.ErrReader(iotest.ErrTimeout), target, nil)
	require.ErrorIs(t, err, iotest.ErrTimeout)
}

func TestCase20_GarbageIsDroppedAndItsNeighboursOpen(t *testing.T) {
	for i, bad := range garbage() {
		require.Equal(t, [][]byte{nil, []byte("a"), []byte("b")}, open(t, bad, good("a"), good("b")), i)
	}
}

func TestOppositeSecretsOpen(t *testing.T) {
	k := secretOf("k")
	minus := *new(curve.Scalar).Neg(&k)
	require.True(t, admitted(t, sealWith(k, "+"), sealWith(minus, "-")).Bases()[0].IsInfinity())
	require.Equal(t, [][]byte{[]byte("+"), []byte("-")}, open(t, sealWith(k, "+"), sealWith(minus, "-")))
	require.Equal(t, [][]byte{nil, nil}, open(t, resealed(k, make([]byte, 80)), resealed(minus, make([]byte, 80))))
}

func TestRepeatsOpen(t *testing.T) {
	k := secretOf("k")
	require.Equal(t, [][]byte{nil, []byte("x"), []byte("a"), []byte("x"), []byte("y")},
		open(t, resealed(k, make([]byte, 80)), sealWith(k, "x"), good("a"), sealWith(k, "x"), sealWith(k, "y")))
}

func TestMixedBatchesAgreeWithTheNaiveTwin(t *testing.T) {
	pool := garbage()
	for i := range ChunkSize + 2 {
		pool = append(pool, good(fmt.Sprint(i)))
	}
	pool = append(pool, pool[4:9]...)
	dice := rand.New(rand.NewPCG(1, 1))
	for _, size := range []int{0, 1, 9, len(pool)} {
		dice.Shuffle(len(pool), func(i, j int) { pool[i], pool[j] = pool[j], pool[i] })
		open(t, pool[:size]...)
	}
}

func TestAProposerCannotHideOrInventAPlaintext(t *testing.T) {
	raws := [][]byte{good("a"), garbage()[1], good("b")}
	b := admitted(t, raws...)
	proof := b.Open(openers(b))
	a := secretOf("a")
	for want, change := range map[string]func(p []byte){
		"has no hint":          func(p []byte) { clear(p[:32]) },
		"hint 0 does not open": func(p []byte) { copy(p, curve.EncodeScalar(*new(curve.Scalar).Neg(&a))) }, // It has the same square.
		"hint 1 does not open": func(p []byte) { copy(p[32:], curve.EncodeScalar(secretOf("wrong k"))) },
		"opener is wrong":      func(p []byte) { clear(p[:32]); copy(p[96:], curve.Encode1(curve.Gen1)) },
	} {
		forged := slices.Clone(proof)
		change(forged)
		_, _, err := admitted(t, raws...).Check(forged)
		require.ErrorContains(t, err, want)
	}
}

// With a wrong opener or wrong sums, a good ciphertext would pass for garbage.
func TestCase51_GarbageIsCheckedTogetherAndNoErrorCancels(t *testing.T) {
	const hints, part = 2 * curve.ScalarBytes, 2*curve.ScalarBytes + curve.G1Bytes + 2*crossBytes
	b := sized(t, 2, garbage()[:4]...)
	proof := b.Open(openers(b))
	require.Len(t, proof, 2*part)
	for _, c := range []struct {
		want string
		inG2 bool
		at   []int
	}{
		{want: "opener is wrong", at: []int{hints, part + hints}},
		{want: "sums are wrong", inG2: true, at: []int{part - 2*crossBytes, part - crossBytes}},
		{want: "sums are wrong", at: []int{part - curve.G1Bytes, 2*part - curve.G1Bytes}},
	} {
		forged := slices.Clone(proof)
		for i, at := range c.at {
			by := *new(curve.Scalar).SetInt64(int64(1 - 2*i))
			if c.inG2 {
				p, _ := curve.Decode2(forged[at:][:curve.G2Bytes])
				copy(forged[at:], curve.Encode2(curve.Add2(p, curve.Mul2(by, curve.Gen2))))
			} else {
				p, _ := curve.Decode1(forged[at:][:curve.G1Bytes])
				copy(forged[at:], curve.Encode1(curve.Add1(p, curve.Mul1(by, curve.Gen1))))
			}
			_, _, err := b.Check(forged)
			require.ErrorContains(t, err, c.want)
		}
	}

	// The right sums for a good ciphertext show that it opens.
	b = sized(t, 2, good("a"))
	_, _, err := b.Check(slices.Concat(make([]byte, curve.ScalarBytes), curve.Encode1(openers(b)[0]), cross{}.encode()))
	require.ErrorContains(t, err, "has no hint")
}

func TestTablesGiveThePlainProof(t *testing.T) {
	c, err := Parse(good("a"))
	require.NoError(t, err)
	require.Equal(t, good("a"), resealed(secretOf("a"), c.body))
	require.True(t, statement(target, pointsOf(c), cBase(c.header[:curve.G1Bytes]), c.body).Verify(c.proof))
}

var otherTargets = []func(*Target){
	func(to *Target) { to.ChainID += "x" }, func(to *Target) { to.KeyID++ },
	func(to *Target) { to.Key = curve.Gen1 }, func(to *Target) { to.Signer = []byte("thief") },
}

func TestMemoryAdmitsOnlyWhatItChecked(t *testing.T) {
	m, raw := NewMemory(), good("a")
	c, err := Parse(raw)
	require.NoError(t, err)
	require.Nil(t, m.Recall(target.Key, c).known.checked.Load())
	require.NoError(t, m.Admit(target, c))
	require.Equal(t, pointsOf(c), *m.Recall(target.Key, c).known.checked.Load())
	require.Less(t, 2*testing.AllocsPerRun(1, func() { _ = m.Admit(target, c) }), testing.AllocsPerRun(1, func() { _ = Admit(target, c) }))

	for i, change := range otherTargets {
		to := target
		change(&to)
		require.Error(t, m.Admit(to, c), i)
		require.Error(t, m.Admit(to, c), "a refusal is not remembered as a pass")
	}
	for _, at := range []int{1, prefixBytes + 1, bodyOffset - 1, len(raw) - 1} {
		altered := slices.Clone(raw)
		altered[at] ^= 1
		c, err := Parse(altered)
		require.NoError(t, err)
		require.Error(t, m.Admit(target, c), at)
	}
}

func TestAnOpenerOpensOnlyItsChunk(t *testing.T) {
	in, out := good("in"), good("out")
	opener := openers(admitted(t, in))
	for _, raws := range [][][]byte{{out}, {in, out}, {out, in}} {
		b := admitted(t, raws...)
		plaintexts := make([][]byte, len(raws))
		b.solve(b.chunks()[0], opener[0], plaintexts)
		require.Equal(t, make([][]byte, len(raws)), plaintexts)
	}
}

func TestAdmitRefusesAZeroSecretAndMismatchedPoints(t *testing.T) {
	c, err := Parse(sealWith(curve.Scalar{}, "zero"))
	require.NoError(t, err)
	require.ErrorIs(t, Admit(target, c), curve.ErrIdentity)

	// A sender that knows k, and would stall its chunk with a B or C of another.
	k := secretOf("k")
	for _, change := range []func(p *points){func(p *points) { p.b = curve.Gen2 }, func(p *points) { p.c = curve.Gen1 }} {
		c, _ := Parse(sealWith(k, ""))
		p := pointsOf(c)
		change(&p)
		c.header = slices.Concat(curve.Encode1(p.a), curve.Encode2(p.b), curve.Encode1(p.c))
		c.proof = statement(target, p, cBase(curve.Encode1(p.a)), c.body).Prove(k)
		require.Error(t, Admit(target, c))
	}
}

func FuzzCheck(f *testing.F) {
	b := sized(f, 3, good("a"), garbage()[0], garbage()[1])
	proof := b.Open(openers(b))
	for cut := 0; cut <= len(proof); cut += 16 {
		f.Add(proof[:cut])
	}
	f.Fuzz(func(t *testing.T, forged []byte) {
		_, _, err := b.Check(forged)
		require.Equal(t, bytes.HasPrefix(forged, proof), err == nil)
	})
}

// Whatever a sender encrypts, the proposer and the checker find what the key would.
func FuzzContents(f *testing.F) {
	f.Add([]byte{padMarker}, true)
	f.Add([]byte("no marker"), true)
	f.Add(append(make([]byte, 32), padMarker), false)
	f.Fuzz(func(t *testing.T, contents []byte, withSecret bool) {
		k := secretOf("k")
		if withSecret {
			contents = append(curve.EncodeScalar(k), contents...)
		}
		padded := make([]byte, curve.ScalarBytes+sizeClass(max(1, len(contents)-curve.ScalarBytes)))
		copy(padded, contents)
		require.Equal(t, []byte("a"), open(t, Scheme1.SealRaw(target, k, padded), good("a"))[1])
	})
}
