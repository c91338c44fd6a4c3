package arrivals

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// world is a log with the committed state around it. A transaction is written
// as its signers and sequences, with an optional tag: "a0", "a1+b0", "a0/rival".
type world struct {
	*Log
	now    time.Time
	used   map[string]uint64
	queued map[txinfo.Slot]bool
	room   Load
}

func newWorld(bounds Bounds) *world {
	w := &world{now: time.UnixMilli(1_000_000), used: map[string]uint64{}, queued: map[txinfo.Slot]bool{}}
	w.Log = New(bounds, func() time.Time { return w.now })
	return w
}

func (w *world) Sequence(signer string) uint64 { return w.used[signer] }
func (w *world) Used(s txinfo.Slot) bool       { return !s.Unordered && s.Number < w.used[s.Signer] }
func (w *world) Queued(s txinfo.Slot) bool     { return w.queued[s] }
func (w *world) Delay(txinfo.Tx) time.Duration { return 0 }
func (w *world) Window() Load                  { return cmp.Or(w.room, Unlimited) }
func (w *world) QueuedLoad(string) Load        { return Load{} }

func tx(name string) txinfo.Tx {
	info := &txinfo.Info{Hash: txinfo.Sum([]byte(name))}
	slots, _, _ := strings.Cut(name, "/")
	for s := range strings.SplitSeq(slots, "+") {
		slot := txinfo.Slot{Signer: s[:1]}
		_, _ = fmt.Sscan(s[1:], &slot.Number)
		info.Slots = append(info.Slots, slot)
	}
	return txinfo.Tx{Info: info, Body: []byte(name)}
}

func hashes(names ...string) (out []txinfo.Hash) {
	for _, name := range names {
		out = append(out, tx(name).Hash)
	}
	return out
}

func (w *world) add(t *testing.T, names ...string) {
	t.Helper()
	for _, name := range names {
		w.now = w.now.Add(time.Millisecond)
		require.NoError(t, w.Add(w, tx(name), w.now), name)
	}
}

// run commits a block in which the transactions passed the ante handler.
func (w *world) run(names ...string) {
	var left []Removal
	for _, name := range names {
		for _, slot := range tx(name).Slots {
			w.used[slot.Signer] = slot.Number + 1
		}
		left = append(left, Removal{Tx: tx(name), State: Ran})
	}
	w.Commit(w, w.height+1, left)
}

func (w *world) order() string {
	var names []string
	for _, a := range w.Oldest(1000, nil) {
		names = append(names, string(a.Body))
	}
	return strings.Join(names, " ")
}

func (w *world) state(name string) State {
	status, _ := w.Status(tx(name).Hash)
	return status.State
}

func TestStampWaitsForEarlierSequences(t *testing.T) {
	w := newWorld(DefaultBounds())
	w.add(t, "a2", "a1+b1", "v0")
	require.Equal(t, "v0", w.order())
	w.add(t, "a0")
	require.Equal(t, "v0 a0", w.order())
	w.add(t, "b0")
	require.Equal(t, "v0 a0 b0 a1+b1 a2", w.order())
}

func TestARememberedReasonIsShort(t *testing.T) {
	w := newWorld(DefaultBounds())
	w.add(t, "a0")
	w.Drop(tx("a0").Hash, errors.New(strings.Repeat("é", 1<<20)))
	status, _ := w.Status(tx("a0").Hash)
	require.Equal(t, strings.Repeat("é", 500), status.Reason)
}

func TestQueuedSequenceIsNotOutstanding(t *testing.T) {
	w := newWorld(DefaultBounds())
	w.add(t, "a0")
	w.queued[tx("a0").Slots[0]] = true
	w.Commit(w, 1, []Removal{{Tx: tx("a0"), State: Queued}})
	w.add(t, "a1", "a2")
	require.Equal(t, "a1 a2", w.order())

	clear(w.queued)
	w.Commit(w, 2, []Removal{{Tx: tx("a0"), State: Dropped, Reason: "timed out"}})
	require.Empty(t, w.order(), "a0 left the queue without using its sequence")
	require.Equal(t, Dropped, w.state("a0"))
	require.Equal(t, Waiting, w.state("a2"))
}

func TestRivalIsRefusedAndItsBodyKept(t *testing.T) {
	w := newWorld(DefaultBounds())
	w.add(t, "a0", "a1")
	require.ErrorIs(t, w.Add(w, tx("a0/rival"), w.now), ErrRival)
	_, kept := w.Body(tx("a0/rival").Hash)
	require.True(t, kept)

	w.add(t, "b0")
	w.run("a0/rival")
	require.Equal(t, "a1 b0", w.order(), "a1 keeps its place, as its earlier sequence was used")
	require.Equal(t, Dropped, w.state("a0"))
}

func TestSuccessorsFollowAFailedAnteHandler(t *testing.T) {
	w := newWorld(DefaultBounds())
	w.add(t, "a0", "a1", "a2+b0", "b1", "c0")
	w.Commit(w, 1, []Removal{{Tx: tx("a0"), State: Ran}})
	require.Equal(t, "c0", w.order())
	w.add(t, "a0/again")
	require.Equal(t, "c0 a0/again a1 a2+b0 b1", w.order())
}

// strike commits a block that had room, and in which the named entries of a full
// report were neither on the roster nor due.
func (w *world) strike(crowding ...string) {
	w.Reported(Reported{Height: w.height, BlockHash: []byte("before"), Named: hashes(crowding...), Crowding: hashes(crowding...)})
	w.run()
	w.Review(BlockResult{PreviousHash: []byte("before"), Quorum: true, Room: true, Patience: 3})
}

func TestStuckEntryIsOfferedThenSetAside(t *testing.T) {
	w := newWorld(DefaultBounds())
	w.add(t, "a0", "a1", "b0")
	w.strike("a0")
	require.Empty(t, w.Offers(10, 100))
	w.strike("a0")
	require.Equal(t, [][]byte{[]byte("a0")}, w.Offers(10, 100))

	w.Offered(w, tx("a0/rival"), true)
	require.Equal(t, "a0 a1 b0 a0/rival", w.order())
	w.strike("a0")
	require.Equal(t, "b0 a0/rival a1", w.order(), "a1 goes behind the rival")
	require.Equal(t, SetAside, w.state("a0"))
	require.Equal(t, [][]byte{[]byte("a0"), []byte("a1")}, w.Offers(10, 100))

	w.Offered(w, tx("a0"), true)
	require.Equal(t, "b0 a0/rival a1 a0", w.order())
}

func TestReportWithRoomNeverGivesUpAStamp(t *testing.T) {
	w := newWorld(DefaultBounds())
	w.add(t, "a0")
	for range 10 {
		w.Reported(Reported{Height: w.height, Named: hashes("a0")})
		w.run()
		w.Review(BlockResult{Quorum: true, Room: true, Patience: 3})
	}
	require.Equal(t, "a0", w.order())
}

func TestFullLogRefusesNewcomersAndDropsNothing(t *testing.T) {
	bounds := DefaultBounds()
	bounds.Txs, bounds.SignerTxs, bounds.SignerSideTxs = 6, 3, 1
	w := newWorld(bounds)
	w.add(t, "a0", "a1", "a2", "b5")
	require.ErrorContains(t, w.Add(w, tx("a3"), w.now), "this sender has 3")
	require.ErrorContains(t, w.Add(w, tx("b7"), w.now), "earlier sequence has not arrived")
	w.add(t, "c0", "d0")
	require.ErrorIs(t, w.Add(w, tx("e0"), w.now), ErrFull)
	require.Equal(t, "a0 a1 a2 c0 d0", w.order())
	require.Equal(t, Waiting, w.state("b5"))
}

func TestWhatCannotRunLeavesWithAReason(t *testing.T) {
	bounds := DefaultBounds()
	bounds.WaitBlocks, bounds.IdleBlocks = 2, 5
	w := newWorld(bounds)
	w.add(t, "a0", "b3", "c0")
	w.Drop(tx("a0").Hash, errors.New("timed out"))
	for range 6 {
		w.run()
		w.Sweep()
	}
	for name, reason := range map[string]string{"a0": "timed out", "b3": "did not arrive", "c0": "no validator ordered it"} {
		status, _ := w.Status(tx(name).Hash)
		require.Contains(t, status.Reason, reason)
	}
	require.True(t, w.Empty())
}

// Whatever happens, stamps rise, each lies after every earlier cutoff, none is
// ahead of its earlier sequence, none that is ready waits, and nothing vanishes.
func TestLogKeepsItsPromises(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := newWorld(DefaultBounds())
		w.room = Unlimited
		w.room.Txs = rapid.SampledFrom([]int64{1, 2, 100}).Draw(t, "window")
		w.run()
		name := rapid.Custom(func(t *rapid.T) string {
			signers := rapid.SampledFrom([]string{"a", "b", "c", "ab", "ca"}).Draw(t, "signers")
			var slots []string
			for _, s := range signers {
				slots = append(slots, fmt.Sprintf("%c%d", s, w.used[string(s)]+rapid.Uint64Range(0, 2).Draw(t, "ahead")))
			}
			return strings.Join(slots, "+") + rapid.SampledFrom([]string{"", "/rival"}).Draw(t, "tag")
		})
		var accepted []string
		var cutoffMs int64
		stamps := map[txinfo.Hash]int64{}
		t.Repeat(map[string]func(*rapid.T){
			"add": func(t *rapid.T) {
				if n := name.Draw(t, "tx"); w.Add(w, tx(n), w.now) == nil {
					accepted = append(accepted, n)
				}
			},
			"offer": func(t *rapid.T) { w.Offered(w, tx(name.Draw(t, "tx")), true) },
			"clock": func(t *rapid.T) {
				w.now = w.now.Add(time.Duration(rapid.IntRange(-5, 5).Draw(t, "ms")) * time.Millisecond)
			},
			"cut": func(*rapid.T) { _, cutoffMs = w.Cut(0, nil) },
			"strike": func(t *rapid.T) {
				n := name.Draw(t, "tx")
				w.strike(n)
				w.strike(n)
				w.strike(n)
			},
			"block": func(t *rapid.T) {
				n := name.Draw(t, "tx")
				if rapid.Bool().Draw(t, "passes") && !slices.ContainsFunc(tx(n).Slots, func(s txinfo.Slot) bool { return s.Number != w.used[s.Signer] }) {
					w.run(n)
				} else {
					w.Commit(w, w.height+1, []Removal{{Tx: tx(n), State: Ran}})
				}
			},
			"": func(t *rapid.T) {
				ahead := map[txinfo.Slot]bool{}
				ready := func(tx txinfo.Tx) bool {
					return !slices.ContainsFunc(tx.Slots, func(s txinfo.Slot) bool {
						return s.Number > w.used[s.Signer] && !ahead[txinfo.Slot{Signer: s.Signer, Number: s.Number - 1}]
					})
				}
				var lastMs int64
				for _, a := range w.Oldest(1000, nil) {
					require.GreaterOrEqual(t, a.TimeMs, lastMs)
					if stamps[a.Hash] != a.TimeMs {
						require.Greater(t, a.TimeMs, cutoffMs, "%s is stamped before a cutoff", a.Body)
					}
					require.True(t, ready(a.Tx), "%s is out of sequence in %s", a.Body, w.order())
					require.False(t, slices.ContainsFunc(a.Slots, w.Used), "%s is stale", a.Body)
					for _, s := range a.Slots {
						ahead[s] = true
					}
					lastMs, stamps[a.Hash] = a.TimeMs, a.TimeMs
				}
				for _, n := range accepted {
					require.NotEmpty(t, w.state(n), "%s vanished", n)
					require.False(t, w.state(n) == Waiting && ready(tx(n)), "%s waits for nothing", n)
					if e := w.entries[tx(n).Hash]; w.state(n) == Deferred && ready(tx(n)) {
						require.False(t, w.inWindow(e), "%s is deferred for nothing", n)
					}
				}
			},
		})
	})
}

func TestSignerHasStampsForOneBlockUntilItHasPaid(t *testing.T) {
	w := newWorld(DefaultBounds())
	w.room = Unlimited
	w.room.Txs = 2
	w.run()
	w.add(t, "a0", "a1", "a2", "a3", "a4", "a5", "a6", "b0")
	require.Equal(t, "a0 a1 b0", w.order())
	require.Equal(t, Deferred, w.state("a6"))
	w.run("a0", "a1")
	require.Equal(t, "b0 a2 a3 a4 a5", w.order())
	w.Drop(tx("a2").Hash, errors.New("it cannot pay"))
	require.Equal(t, "b0", w.order())
	require.Equal(t, Waiting, w.state("a6"))
	w.add(t, "a2/again")
	require.Equal(t, "b0 a2/again a3", w.order(), "a failure ends its credit")
}

func TestSlowCheckKeepsItsPlaceUnlessAReportHasPassedIt(t *testing.T) {
	w := newWorld(DefaultBounds())
	arrived := w.now
	w.add(t, "a0", "b0")
	require.NoError(t, w.Add(w, tx("c0"), arrived))
	require.NoError(t, w.Add(w, tx("a1"), arrived))
	require.Equal(t, "c0 a0 b0 a1", w.order())
	w.Cut(0, nil)
	require.NoError(t, w.Add(w, tx("d0"), arrived))
	require.Equal(t, "c0 a0 b0 a1 d0", w.order())
}

func TestRecheckDoesNotGrowWithTheBacklog(t *testing.T) {
	w := newWorld(DefaultBounds())
	for i := range 4000 {
		w.add(t, fmt.Sprint("a", i))
	}
	room, seen := Unlimited, map[txinfo.Hash]bool{}
	room.Txs = 300
	for range 8 {
		w.run()
		work := 0
		for head := w.Head(room); len(head) > 0; head = w.Head(room) {
			for _, e := range head {
				work, seen[e.Hash] = work+1, true
			}
		}
		require.Equal(t, 2*recheckBatch, work)
		swept := w.Sweep()
		require.LessOrEqual(t, len(swept), sweepTxs)
		for _, e := range swept {
			seen[e.Hash] = true
		}
	}
	require.Len(t, seen, 4000, "each has its turn")
}

func TestClosingAGapDoesNotSwellTheBacklog(t *testing.T) {
	w := newWorld(DefaultBounds())
	w.room = Unlimited
	w.room.Txs = 1
	w.run()
	w.add(t, "a1", "a2", "a3")
	require.Zero(t, w.Backlog().Txs)
	w.add(t, "a0", "b0", "b1")
	require.EqualValues(t, 3, w.Backlog().Txs)
	w.run("a0", "a1", "a2", "a3", "b0", "b1")
	require.Zero(t, w.Backlog())
}
