//go:build unix

package release

import (
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
)

// processorTime returns the nanoseconds that work takes, on all cores together.
func processorTime(work func()) float64 {
	var before, after syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &before)
	work()
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &after)
	return float64(after.Utime.Nano() + after.Stime.Nano() - before.Utime.Nano() - before.Stime.Nano())
}

// BenchmarkOpening gives each step's processor time in pairings a ciphertext,
// for the key that Osmosis's hundred validators would have.
func BenchmarkOpening(b *testing.B) {
	const size = 8 * sealing.ChunkSize
	f := newFixture(b, 75, 127, size)
	offers := []Offer{f.offer(1, 75)}
	// Nothing can be hinted or taken out of a chunk of garbage, so it is the worst case.
	junk := newFixture(b, 1, 1, 0)
	for i := range sealing.ChunkSize {
		junk.add(b, sealing.SealRaw(junk.target, curve.HashToScalar("junk", curve.Uint64(i)), make([]byte, 320)), nil)
	}
	junkProof, _ := junk.request().Combine([]Offer{junk.offer(1, 1)}, junk.commitments)
	var proof []byte
	spent := map[string]float64{}
	for b.Loop() {
		spent["pairing"] += processorTime(func() { curve.Parallel(size, func(int) { curve.Pair(f.key.Sealing, f.key.Beacon) }) })
		spent["propose"] += processorTime(func() { proof, _ = f.request().Combine(offers, f.commitments) })
		spent["check"] += processorTime(func() {
			_, _, err := f.request().Check(proof)
			require.NoError(b, err)
		})
		spent["garbage"] += size / sealing.ChunkSize * processorTime(func() {
			_, _, err := junk.request().Check(junkProof)
			require.NoError(b, err)
		})
		spent["admit"] += processorTime(func() {
			for _, c := range f.ciphertexts {
				require.NoError(b, sealing.Admit(f.target, c))
			}
		})
	}
	b.ReportMetric(spent["pairing"]/float64(b.N*size), "ns/pairing")
	for _, step := range []string{"propose", "check", "garbage", "admit"} {
		b.ReportMetric(spent[step]/spent["pairing"], step+"-pairings")
	}
}
