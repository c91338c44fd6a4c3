package load

import (
	"math"
	"slices"
	"time"
)

// Latency is the wait from sending a transaction to seeing its block, in
// milliseconds, by nearest rank.
type Latency struct {
	P50 float64 `json:"p50"`
	P90 float64 `json:"p90"`
	P99 float64 `json:"p99"`
	Max float64 `json:"max"`
}

// Inversions compares the order of running with the order of sending.
type Inversions struct {
	// Count is the pairs, out of Pairs, in which the later one ran first.
	Count int64 `json:"count"`
	Pairs int64 `json:"pairs"`
	// Neighbours is those of them with nothing sent in between.
	Neighbours int `json:"neighbours"`
	// WidestMs is the longest head start that a transaction lost.
	WidestMs float64 `json:"widest_ms"`
}

// measure takes the transactions that ran, in the order of sending.
func (r *Report) measure(ran []*record, start time.Time) {
	if len(ran) == 0 {
		return
	}
	first, last := slices.MinFunc(ran, byPlace), slices.MaxFunc(ran, byPlace)
	r.FirstHeight, r.LastHeight = first.places[0].Height, last.places[0].Height
	r.Throughput = float64(len(ran)) / last.ranAt.Sub(start).Seconds()

	waits, later := make([]time.Duration, len(ran)), 0
	for i, record := range ran {
		waits[i] = record.ranAt.Sub(record.sentAt)
		if record.places[0].Height > r.FirstHeight {
			later++
		}
	}
	if span := last.ranAt.Sub(first.ranAt); span > 0 {
		r.Steady, r.BlockMs = float64(later)/span.Seconds(), ms(span)/float64(r.LastHeight-r.FirstHeight)
	}
	slices.Sort(waits)
	at := func(share float64) float64 { return ms(waits[int(math.Ceil(share*float64(len(waits))))-1]) }
	r.Latency = Latency{at(0.5), at(0.9), at(0.99), at(1)}
	r.Inversions = inversions(ran)
}

func byPlace(a, b *record) int { return a.places[0].Compare(b.places[0]) }

func inversions(sent []*record) Inversions {
	n := int64(len(sent))
	found := Inversions{Pairs: n * (n - 1) / 2}
	for i := 1; i < len(sent); i++ {
		if byPlace(sent[i], sent[i-1]) < 0 {
			found.Neighbours++
		}
	}
	ran := slices.Clone(sent)
	found.Count = sortCounting(ran, make([]*record, len(ran)))
	var newest time.Time
	for _, r := range ran {
		if r.sentAt.After(newest) {
			newest = r.sentAt
		}
		found.WidestMs = max(found.WidestMs, ms(newest.Sub(r.sentAt)))
	}
	return found
}

// sortCounting is a merge sort by place that counts the pairs which it turns round.
func sortCounting(records, scratch []*record) int64 {
	if len(records) < 2 {
		return 0
	}
	left, right := records[:len(records)/2], records[len(records)/2:]
	count := sortCounting(left, scratch) + sortCounting(right, scratch)
	merged := scratch[:0]
	for len(left) > 0 && len(right) > 0 {
		if byPlace(right[0], left[0]) < 0 {
			merged, right, count = append(merged, right[0]), right[1:], count+int64(len(left))
		} else {
			merged, left = append(merged, left[0]), left[1:]
		}
	}
	copy(records, append(append(merged, left...), right...))
	return count
}

func ms(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }
