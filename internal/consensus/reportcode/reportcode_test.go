package reportcode

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"flag"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

var record = flag.Bool("record", false, "write testdata/vectors.json, which a release freezes")

const startMs = 1_800_000_000_000

func hashOf(n int) Hash { return sha256.Sum256([]byte{byte(n), byte(n >> 8)}) }

// arrival is what a report means, whatever its names and its order within a millisecond.
type arrival struct {
	tx Hash
	ms int64
}

func meaning(r Report) []arrival {
	said := []arrival{{ms: r.CutoffMs}}
	for i, name := range r.Names {
		a := arrival{tx: hashOf(int(name))}
		if int(name) >= r.Listed {
			a.tx = r.Spelled[int(name)-r.Listed]
		}
		if r.Timed {
			a.ms = r.TimesMs[i]
		}
		said = append(said, a)
	}
	if r.Timed {
		slices.SortFunc(said[1:], func(a, b arrival) int { return cmp.Or(cmp.Compare(a.ms, b.ms), compareHashes(a.tx, b.tx)) })
	}
	return said
}

// anyTimes favours both ends of the range, where a difference is largest.
func anyTimes(t *rapid.T, count int) []int64 {
	one := rapid.SampledFrom([]*rapid.Generator[int64]{
		rapid.Int64Range(startMs, startMs+300), rapid.Int64Range(0, maxTimeMs), rapid.SampledFrom([]int64{0, maxTimeMs}),
	}).Draw(t, "spread")
	return slices.Sorted(slices.Values(rapid.SliceOfN(one, count, count).Draw(t, "times")))
}

func anyShape(t *rapid.T) Shape {
	s := Shape{Timed: rapid.Bool().Draw(t, "timed"), Roster: rapid.IntRange(0, 120).Draw(t, "roster"), MaxTxs: MaxTxs}
	s.Stamps = anyTimes(t, rapid.IntRange(0, s.Roster).Draw(t, "stamped"))
	return s
}

func anyReport(t *rapid.T, s Shape) Report {
	r := Report{Timed: s.Timed, Listed: s.Roster, Stamps: s.Stamps}
	for _, n := range rapid.SliceOfNDistinct(rapid.IntRange(0, s.Roster+20), 0, s.Roster+10, rapid.ID).Draw(t, "txs") {
		if n >= s.Roster {
			r.Spelled = append(r.Spelled, hashOf(n))
			n = r.names() - 1
		}
		r.Names = append(r.Names, int32(n))
	}
	if s.Timed {
		r.TimesMs, r.CutoffMs = anyTimes(t, len(r.Names)), anyTimes(t, 1)[0]
	}
	return r
}

func TestCompactReportMeansTheSame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := anyShape(t)
		want := anyReport(t, s)
		encoded := want.Compact()
		got, err := Read(encoded, s)
		require.NoError(t, err)
		require.Equal(t, meaning(want), meaning(got))
		require.True(t, slices.IsSorted(got.TimesMs))

		_, err = Read(encoded[:len(encoded)-1], s)
		require.Error(t, err)
		_, err = Read(append(encoded, 0), s)
		require.Error(t, err)
	})
}

func TestCompactReportKeepsToItsShape(t *testing.T) {
	encoded := Report{Listed: 9, Names: []int32{8, 2, 3}}.Compact()
	for cause, s := range map[string]Shape{
		"beyond the roster":    {Roster: 8, MaxTxs: 3},
		"claims 3 arrivals":    {Roster: 9, MaxTxs: 2},
		"another kind of rule": {Roster: 9, MaxTxs: 3, Timed: true},
	} {
		_, err := Read(encoded, s)
		require.ErrorContains(t, err, cause)
	}
}

func TestPackGivesBackWhatWasSignedAndLeavesTheRest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := anyShape(t)
		var signed, want [][]byte
		for range rapid.IntRange(0, 8).Draw(t, "validators") {
			r := anyReport(t, s)
			one, taken := r.Compact(), false
			switch rapid.IntRange(0, 6).Draw(t, "kind") {
			case 0:
				one = append(one, 0)
			case 1:
				r.TimesMs = append(r.TimesMs, make([]int64, len(r.Names))...)
				one, _ = r.Plain(MaxBytes)
			case 2: // valid, but not as Compact writes it
				w := bitWriter{out: []byte{compactMark}}
				listed, spelled := r.used()
				w.header(r.renamed(listed+1, spelled))
				w.arrivals(r.renamed(listed+1, spelled), nil)
				one = w.done()
			default:
				taken = true
			}
			if signed, want = append(signed, one), append(want, nil); taken {
				want[len(want)-1] = one
			}
		}
		got, err := Unpack(Pack(signed, s.Stamps), len(signed))
		require.NoError(t, err)
		require.Equal(t, append([][]byte{}, want...), got)
	})
}

func TestPackKeepsToItsBounds(t *testing.T) {
	far := Report{Listed: maxPackNames, Names: []int32{maxPackNames - 1}}.Compact()
	got, err := Unpack(Pack(slices.Repeat([][]byte{far}, 100), nil), 100)
	require.NoError(t, err)
	require.Equal(t, maxPackCells/maxPackNames, slices.IndexFunc(got, func(r []byte) bool { return r == nil }))

	w := bitWriter{out: []byte{packVersion}}
	w.header(Report{Listed: maxPackNames})
	w.stamps(nil)
	w.code(65, 4)
	_, err = Unpack(w.done(), 100)
	require.ErrorContains(t, err, "over the limit")
	_, err = Unpack([]byte{2}, 100)
	require.ErrorContains(t, err, "version 2")
}

// world has validators in regions, each with its own delay from every other. It
// gives their reports on a roster of the first one's arrivals, and its stamps.
func world(timed bool, validators, regions, txs int) (reports []Report, stamps []int64) {
	random := rand.New(rand.NewPCG(uint64(txs), 1))
	delays, heard := make([]int64, regions*regions), make([][]int64, txs)
	for i := range delays {
		delays[i] = random.Int64N(150)
	}
	for tx := range heard {
		sent, from := startMs+random.Int64N(1000), random.IntN(regions)
		for v := range validators {
			heard[tx] = append(heard[tx], sent+delays[from*regions+v%regions]+random.Int64N(5))
		}
	}
	slices.SortStableFunc(heard, func(a, b []int64) int { return cmp.Compare(a[0], b[0]) })
	listed := txs - 3
	for _, times := range heard[:listed] {
		stamps = append(stamps, times[0])
	}
	for v := range validators {
		r := Report{Timed: timed, Listed: listed, Stamps: stamps, Spelled: []Hash{hashOf(listed), hashOf(listed + 1), hashOf(listed + 2)}}
		r.Names = slices.DeleteFunc(ascending(txs), func(tx int32) bool { return heard[tx][v] > startMs+1100 })
		slices.SortStableFunc(r.Names, func(a, b int32) int { return cmp.Compare(heard[a][v], heard[b][v]) })
		for _, tx := range r.Names {
			r.TimesMs, r.CutoffMs = append(r.TimesMs, heard[tx][v]), startMs+1100
		}
		reports = append(reports, r)
	}
	return reports, stamps
}

func TestNeighboursPackToUnderHalfOfPlain(t *testing.T) {
	for _, timed := range []bool{true, false} {
		reports, stamps := world(timed, 40, 5, 500)
		var compact [][]byte
		var plainBytes, compactBytes int
		for _, r := range reports {
			plain, _ := r.Plain(MaxBytes)
			compact = append(compact, r.Compact())
			plainBytes, compactBytes = plainBytes+len(plain), compactBytes+len(r.Compact())
		}
		require.Less(t, compactBytes, plainBytes)
		require.Less(t, len(Pack(compact, stamps)), plainBytes/2)
	}
}

func TestStampsLieBehindARoster(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stamps := anyTimes(t, rapid.IntRange(1, 300).Draw(t, "txs"))
		var roster []Hash
		for n := range stamps {
			roster = append(roster, hashOf(n))
		}
		require.Empty(t, Stamps(roster))
		entries := StampEntries(stamps)
		roster[len(roster)-1] = entries[0] // as if a sender had ground its hash to look like one
		require.Equal(t, stamps, Stamps(slices.Concat(roster, entries)))
		require.Empty(t, Stamps(slices.Concat(roster[1:], entries)), "there are more stamps than hashes")
	})
}

// vector is one pack and the reports in it. The JavaScript client reads these too.
type vector struct {
	Pack    string   `json:"pack"`
	Reports []string `json:"reports"`
}

func makeVectors() (vectors []vector) {
	add := func(reports []Report, stamps []int64) {
		signed, v := [][]byte{nil}, vector{Reports: []string{""}}
		for _, r := range reports {
			r.Stamps = stamps
			signed, v.Reports = append(signed, r.Compact()), append(v.Reports, hex.EncodeToString(r.Compact()))
		}
		v.Pack = hex.EncodeToString(Pack(signed, stamps))
		vectors = append(vectors, v)
	}
	timed, stamps := world(true, 6, 3, 200)
	voting, _ := world(false, 6, 3, 200)
	extreme := Report{Timed: true, Listed: 4, Names: []int32{3, 1, 0}, TimesMs: []int64{0, 0, maxTimeMs}, CutoffMs: maxTimeMs}
	add(timed, stamps)
	add(timed[:3], nil)
	add(voting, nil)
	add([]Report{extreme, {Timed: true}, timed[1]}, []int64{0, maxTimeMs, maxTimeMs})
	return vectors
}

func TestFormatsAreAsRecorded(t *testing.T) {
	const file = "testdata/vectors.json"
	now, err := json.MarshalIndent(makeVectors(), "", " ")
	require.NoError(t, err)
	if *record {
		require.NoError(t, os.WriteFile(file, append(now, '\n'), 0o600))
	}
	recorded, err := os.ReadFile(file)
	require.NoError(t, err)
	require.JSONEq(t, string(recorded), string(now))
}

func FuzzPack(f *testing.F) {
	for _, v := range makeVectors() {
		pack, err := hex.DecodeString(v.Pack)
		require.NoError(f, err)
		f.Add(pack, uint8(len(v.Reports)))
	}
	f.Fuzz(func(t *testing.T, pack []byte, slots uint8) {
		signed, err := Unpack(pack, int(slots))
		if err != nil {
			return
		}
		in := bitReader{in: pack, at: 8}
		in.header()
		stamps := in.stamps(maxPackNames)
		again, err := Unpack(Pack(signed, stamps), int(slots))
		require.NoError(t, err)
		require.Equal(t, signed, again)
	})
}
