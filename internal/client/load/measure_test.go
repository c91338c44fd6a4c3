package load

import (
	"errors"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

func TestInversionsAgreeWithComparingEveryPair(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := range 60 {
		sent := make([]*record, n)
		for i, rank := range random.Perm(n) {
			sent[i] = &record{sentAt: time.UnixMilli(int64(i)), places: []rpc.Place{{Height: int64(rank / 7), Index: rank % 7}}}
		}
		var want Inversions
		for j := range sent {
			for i := range j {
				want.Pairs++
				if byPlace(sent[j], sent[i]) < 0 {
					want.Count, want.WidestMs = want.Count+1, max(want.WidestMs, float64(j-i))
					want.Neighbours += 1 / (j - i)
				}
			}
		}
		require.Equal(t, want, inversions(sent))
	}
}

func TestThroughputAndLatency(t *testing.T) {
	// Ten a second for ten seconds, each in the block that ends its second.
	var ran []*record
	for i := range int64(100) {
		ran = append(ran, &record{
			sentAt: time.UnixMilli(100 * i), ranAt: time.Unix(i/10+1, 0),
			places: []rpc.Place{{Height: i/10 + 1, Index: int(i % 10)}},
		})
	}
	var r Report
	r.measure(ran, time.Unix(0, 0))
	require.Equal(t, Report{
		FirstHeight: 1, LastHeight: 10, Throughput: 10, Steady: 10, BlockMs: 1000,
		Latency: Latency{500, 900, 1000, 1000}, Inversions: Inversions{Pairs: 4950},
	}, r)
}

func TestEveryFateIsCounted(t *testing.T) {
	track := newTracker()
	records := map[string]*record{}
	for name, answer := range map[string]error{
		"ran": nil, "twice": nil, "failed": nil, "lost": nil,
		"refused": errors.New("the pool has 5000"), "unanswered": rpc.ErrUnreachable,
	} {
		records[name] = track.add(rpc.HashOf([]byte(name)))
		track.answered(records[name], time.Now(), answer)
	}
	track.visit(rpc.Block{Height: 1, Txs: [][]byte{[]byte("ran"), []byte("twice"), []byte("failed"), []byte("another's")}})
	track.visit(rpc.Block{Height: 2, Txs: [][]byte{[]byte("twice"), []byte("unanswered")}})

	r := Report{Reasons: map[string]int{}}
	for name, record := range records {
		r.count(record, map[string]rpc.Result{"failed": {Code: 5, Log: "no funds"}}[name])
	}
	require.Equal(t, Report{
		Sent: 6, Accepted: 5, Refused: 1, Ran: 4, Failed: 1, Repeated: 1, Lost: 1,
		LostHashes: []rpc.Hash{records["lost"].hash},
		Reasons:    map[string]int{"refused: the pool has …": 1, "failed: no funds (code …)": 1},
	}, r)
	require.ErrorContains(t, r.Err(), "1 never ran")
}
