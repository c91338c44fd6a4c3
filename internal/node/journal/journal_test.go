package journal

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

type complaints struct{ atomic.Int32 }

func (c *complaints) Error(string, ...any) { c.Add(1) }

func start(t testing.TB, path string) (*Journal, *complaints) {
	logger := new(complaints)
	j := Start(path, 0, logger, func(*Journal) {})
	t.Cleanup(func() { _ = j.Close() })
	return j, logger
}

func put(j *Journal, body string, stampMs int64) {
	j.Put(sha256.Sum256([]byte(body)), Entry{Body: []byte(body), StampMs: stampMs})
}

func remove(j *Journal, body string) { j.Remove(sha256.Sum256([]byte(body))) }

// mustCut outlasts a slow disk.
func mustCut(j *Journal, cutoffMs int64) {
	for !j.Cut(cutoffMs) {
		continue
	}
}

func mustRead(t *testing.T, path string) Contents {
	t.Helper()
	c, err := Read(path)
	require.NoError(t, err)
	return c
}

// Reading the file of a running journal shows what a kill would leave.
func TestAReportRestsOnWhatIsSaved(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new folder", "arrivals")
	j, _ := start(t, path)
	random := rand.New(rand.NewPCG(1, 2))
	var stamped, side []Entry
	var now int64 = 1
	for step := range 2000 {
		body := fmt.Sprint("tx ", random.IntN(40))
		is := func(e Entry) bool { return string(e.Body) == body }
		stamped, side = slices.DeleteFunc(stamped, is), slices.DeleteFunc(side, is)
		now += random.Int64N(2)
		switch random.IntN(4) {
		case 0:
			remove(j, body)
		case 1:
			put(j, body, 0)
			side = append(side, Entry{Body: []byte(body)})
		default:
			put(j, body, now)
			stamped = append(stamped, Entry{Body: []byte(body), StampMs: now})
		}
		if step%200 == 199 {
			now += 5
			mustCut(j, now)
			require.Equal(t, Contents{Entries: slices.Concat(stamped, side), CutoffMs: now}, mustRead(t, path))
		}
	}
	put(j, "last", now+1)
	require.NoError(t, j.Close())
	require.Equal(t, Contents{Entries: slices.Concat(stamped, []Entry{{[]byte("last"), now + 1}}, side), CutoffMs: now + 1}, mustRead(t, path))
}

func TestANodeThatNeverReportsSavesToo(t *testing.T) {
	path := filepath.Join(t.TempDir(), "arrivals")
	j, _ := start(t, path)
	put(j, "a", 1)
	require.Eventually(t, func() bool { c, _ := Read(path); return len(c.Entries) == 1 }, time.Minute, time.Millisecond)
}

func TestTheFileStaysBounded(t *testing.T) {
	path := filepath.Join(t.TempDir(), "arrivals")
	j, _ := start(t, path)
	put(j, "stays", 1)
	large := Entry{Body: make([]byte, 1<<20), StampMs: 2}
	hash := sha256.Sum256(large.Body)
	// The last burst overflows the queue, unless the disk keeps up with it.
	for _, burst := range []int{6, 6, 6, 6, 100} {
		for range burst {
			j.Put(hash, large)
			j.Remove(hash)
		}
		mustCut(j, 3)
		info, err := os.Stat(path)
		require.NoError(t, err)
		require.Less(t, info.Size(), int64(slackBytes+2<<20+1000))
		require.Equal(t, Contents{Entries: []Entry{{[]byte("stays"), 1}}, CutoffMs: 3}, mustRead(t, path))
	}
}

func TestTheDiskMayFailAndRecover(t *testing.T) {
	blocker := filepath.Join(t.TempDir(), "folder")
	require.NoError(t, os.WriteFile(blocker, nil, 0o600))
	path := filepath.Join(blocker, "arrivals")
	j, logged := start(t, path)
	put(j, "a", 1)
	mustCut(j, 2)
	mustCut(j, 3)
	require.EqualValues(t, 1, logged.Load())

	require.NoError(t, os.Remove(blocker))
	require.NoError(t, j.Close())
	require.Equal(t, Contents{Entries: []Entry{{[]byte("a"), 1}}, CutoffMs: 3}, mustRead(t, path))
}

// sample is version 1 of the format, which later releases must go on reading.
func sample(t testing.TB) []byte {
	t.Helper()
	file, err := os.ReadFile("testdata/version1")
	require.NoError(t, err)
	return file
}

func TestVersion1(t *testing.T) {
	a, b := sha256.Sum256([]byte("a")), sha256.Sum256([]byte("b"))
	file := bytes.NewBufferString(header)
	for _, r := range []record{
		{added, 10, []byte("a")},
		{added, 11, []byte("b")},
		{added, 0, []byte("c")},
		{added, 12, []byte("d")},
		{restamped, 13, a[:]},
		{removed, 0, b[:]},
		{cut, 20, nil},
	} {
		require.NoError(t, r.write(file))
	}
	require.Equal(t, sample(t), file.Bytes())
	require.Equal(t, Contents{Entries: []Entry{{[]byte("d"), 12}, {[]byte("a"), 13}, {[]byte("c"), 0}}, CutoffMs: 20}, mustRead(t, "testdata/version1"))
}

func TestAFileThatIsCutShortKeepsItsStamps(t *testing.T) {
	file := sample(t)
	for size := len(header) + frameBytes + fixedBytes + 1; size < len(file); size++ {
		c, err := read(bytes.NewReader(file[:size]))
		require.NoError(t, err, size)
		require.NotZero(t, c.Entries[0].StampMs, size)
	}
}

func TestDamageNeverRevivesAStamp(t *testing.T) {
	for bit := range 8 * len(sample(t)) {
		file := sample(t)
		file[bit/8] ^= 1 << (bit % 8)
		c, err := read(bytes.NewReader(file))
		require.Error(t, err, bit)
		for _, e := range c.Entries {
			require.Contains(t, []string{"a", "b", "c", "d"}, string(e.Body))
			require.Zero(t, e.StampMs)
		}
		if bit/8 == len(file)-1 {
			require.Len(t, c.Entries, 3, "what came before the damage is kept")
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample(f), byte(added), int64(5), []byte("e"))
	f.Add([]byte(header), byte(restamped), int64(-1), make([]byte, sha256.Size))
	f.Fuzz(func(t *testing.T, start []byte, k byte, ms int64, data []byte) {
		// The fuzzer would never find a checksum, so it gets one record with a true one.
		file := bytes.NewBuffer(slices.Clone(start))
		require.NoError(t, record{kind(k), ms, data}.write(file))
		c, err := read(file)
		last := int64(1)
		for _, e := range c.Entries {
			require.LessOrEqual(t, e.StampMs, c.CutoffMs)
			require.True(t, e.StampMs == 0 || err == nil && last > 0 && e.StampMs >= last)
			last = e.StampMs
		}
	})
}
