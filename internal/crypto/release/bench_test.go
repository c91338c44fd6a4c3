//go:build unix

package release

import (
	"crypto/rand"
	"fmt"
	"slices"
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

// BenchmarkOpening gives each step's processor time in pairings a ciphertext, for
// the keys that four validators and Osmosis's hundred would have. "gather" is the
// check of a threshold of shares, offered one by one.
func BenchmarkOpening(b *testing.B) {
	for _, c := range []struct{ threshold, shares, chunkSize int }{{3, 4, 16}, {75, 127, 96}} {
		b.Run(fmt.Sprintf("shares=%d/chunk=%d", c.shares, c.chunkSize), func(b *testing.B) {
			benchmarkOpening(b, newFixture(b, c.threshold, c.shares, 0), c.chunkSize)
		})
	}
}

func benchmarkOpening(b *testing.B, f *fixture, chunkSize int) {
	const size = 480
	f.chunkSize = chunkSize
	spent := map[string]float64{}
	// Pairings are timed beside each step, as a shared machine's speed drifts.
	measure := func(step string, work func()) {
		const pairings = 20
		pair := func() { curve.Parallel(pairings, func(int) { curve.Pair(f.key.Sealing, f.key.Beacon) }) }
		before, took, after := processorTime(pair), processorTime(work), processorTime(pair)
		spent[step] += took / size / ((before + after) / (2 * pairings))
	}
	_, _ = sealing.Scheme2.Seal(rand.Reader, f.target, nil) // builds the tables
	for b.Loop() {
		// Nothing can be hinted or taken out of a chunk of garbage, so it is the worst case.
		// Malformed headers are the worst case for their own check.
		for _, kind := range []string{"", "garbage-", "malformed-"} {
			f.ciphertexts = nil
			measure(kind+"seal", func() {
				for i := range size {
					k := curve.HashToScalar("k", curve.Uint64(i))
					contents := sealing.Pad(k, make([]byte, 256))
					if kind != "" {
						clear(contents)
					}
					f.add(b, sealing.Scheme2.SealAltered(f.target, k, contents, func(header []byte) {
						if kind == "malformed-" {
							copy(header[curve.G1Bytes:], curve.Encode2(curve.Gen2))
						}
					}), nil)
				}
			})
			memory := sealing.NewMemory()
			measure(kind+"admit", func() {
				for i, c := range f.ciphertexts {
					require.NoError(b, memory.Admit(f.target, c))
					f.ciphertexts[i] = memory.Recall(f.target.Key, c)
				}
			})
			measure(kind+"headers", func() { sealing.NewBatch(f.target.Key, f.ciphertexts).Bases() })
			measure(kind+"share", func() { f.offer(1, 1) })
			all, collector := f.offer(1, f.key.Threshold), f.request().Collect(f.public)
			measure(kind+"gather", func() {
				for i, row := range slices.Collect(slices.Chunk(all.Rows, len(all.Rows)/f.key.Threshold)) {
					require.True(b, collector.Add(Offer{First: i + 1, Rows: row}))
				}
			})
			var proof []byte
			measure(kind+"propose", func() { proof, _ = collector.Combine(nil) })
			measure(kind+"check", func() {
				_, _, err := f.request().Check(proof)
				require.NoError(b, err)
			})
		}
	}
	for _, step := range []string{"seal", "admit", "headers", "share", "gather", "propose", "check", "garbage-propose", "garbage-check", "malformed-headers"} {
		b.ReportMetric(spent[step]/float64(b.N), step)
	}
}
