package load

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"regexp"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

// Report accounts for a run. Sent is Accepted plus Refused, and Accepted is Ran
// plus Lost.
type Report struct {
	Mode     string `json:"mode"`
	Sealed   bool   `json:"sealed"`
	Light    bool   `json:"light"`
	Senders  int    `json:"senders"`
	Sent     int    `json:"sent"`
	Accepted int    `json:"accepted"`
	Refused  int    `json:"refused"`
	// Ran counts those in a block. Of them, Failed did not succeed at their first
	// place, and Repeated had more than one.
	Ran      int `json:"ran"`
	Failed   int `json:"failed"`
	Repeated int `json:"repeated"`
	// Lost counts those that a node accepted and no block held.
	Lost       int        `json:"lost"`
	LostHashes []rpc.Hash `json:"lost_hashes"`
	// Reasons counts the refusals and failures by their text.
	Reasons map[string]int `json:"reasons"`

	FirstHeight int64   `json:"first_height"`
	LastHeight  int64   `json:"last_height"`
	SendRate    float64 `json:"send_rate"`
	// Throughput is transactions a second from the first send to the last block.
	// Steady leaves out the first block and the wait for it.
	Throughput float64 `json:"throughput"`
	Steady     float64 `json:"steady_throughput"`
	BlockMs    float64 `json:"block_interval_ms"`

	Latency    Latency    `json:"latency_ms"`
	Inversions Inversions `json:"inversions"`
}

// Err is nil if every accepted transaction ran once and succeeded.
func (r Report) Err() error {
	switch {
	case r.Accepted == 0:
		return fmt.Errorf("the nodes accepted none of %d transactions: %q", r.Sent, slices.Sorted(maps.Keys(r.Reasons)))
	case r.Lost+r.Failed+r.Repeated > 0:
		return fmt.Errorf("of %d accepted transactions, %d never ran, %d failed and %d were in two blocks", r.Accepted, r.Lost, r.Failed, r.Repeated)
	}
	return nil
}

func (r *run) report(ctx context.Context, sendTime time.Duration) (Report, error) {
	report := Report{Mode: r.Mode, Sealed: r.Sealed, Light: r.Light, Senders: r.Senders, LostHashes: []rpc.Hash{}, Reasons: map[string]int{}}
	records := slices.SortedFunc(maps.Values(r.tracker.records), func(a, b *record) int {
		return cmp.Or(a.sentAt.Compare(b.sentAt), bytes.Compare(a.hash[:], b.hash[:]))
	})
	results, err := r.results(ctx, records)
	if err != nil {
		return report, err
	}
	var ran []*record
	for _, record := range records {
		var result rpc.Result
		if len(record.places) > 0 {
			place := record.places[0]
			if place.Index >= len(*results[place.Height]) {
				return report, fmt.Errorf("block %d has no result for entry %d", place.Height, place.Index)
			}
			result, ran = (*results[place.Height])[place.Index], append(ran, record)
		}
		report.count(record, result)
	}
	report.SendRate = float64(report.Sent) / sendTime.Seconds()
	report.measure(ran, r.start)
	return report, nil
}

// results fetches several blocks' at once, since a node takes long to encode their events.
func (r *run) results(ctx context.Context, records []*record) (map[int64]*[]rpc.Result, error) {
	byHeight := map[int64]*[]rpc.Result{}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, record := range records {
		if len(record.places) == 0 || byHeight[record.places[0].Height] != nil {
			continue
		}
		height, block := record.places[0].Height, new([]rpc.Result)
		byHeight[height] = block
		group.Go(func() (err error) {
			*block, err = r.client.Results(ctx, height)
			return err
		})
	}
	return byHeight, group.Wait()
}

func (r *Report) count(record *record, result rpc.Result) {
	r.Sent++
	if !record.accepted {
		r.Refused++
		r.explain("refused", record.refusal)
		return
	}
	r.Accepted++
	if len(record.places) == 0 {
		r.Lost++
		r.LostHashes = append(r.LostHashes, record.hash)
		return
	}
	r.Ran++
	if len(record.places) > 1 {
		r.Repeated++
	}
	if err := result.Err(); err != nil {
		r.Failed++
		r.explain("failed", err)
	}
}

// particulars are the numbers, hashes and addresses that make one cause read as many.
var particulars = regexp.MustCompile(`\w*\d\w*`)

func (r *Report) explain(what string, cause error) {
	r.Reasons[fmt.Sprintf("%s: %.200s", what, particulars.ReplaceAllString(cause.Error(), "…"))]++
}
