package explain

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	// shownAhead is how many of the transactions ahead of one come with it.
	shownAhead = 3
	// lookBack is for how many heights a plain transaction's batch is sought,
	// once it has opened.
	lookBack = 12
)

// addOrdering adds the block that placed a transaction. Where the node has
// pruned that, the answer says so and stands without it.
func (s *Service) addOrdering(ctx context.Context, t *trace) error {
	err := s.findOrdering(ctx, t)
	if status.Code(err) == codes.NotFound {
		t.Reason, err = join(t.Reason, status.Convert(err).Message()), nil
	}
	return err
}

func (s *Service) findOrdering(ctx context.Context, t *trace) error {
	if t.orderedAt == 0 {
		if err := s.findHeight(ctx, t); err != nil || t.orderedAt == 0 {
			return err
		}
	}
	b, err := s.explained(ctx, t.orderedAt)
	if err != nil {
		return err
	}
	hash := cmp.Or(t.CarrierHash, t.Hash)
	i := slices.IndexFunc(b.Transactions, func(row types.ExplainedTx) bool { return row.Hash == hash && !row.FromQueue })
	if i < 0 {
		return nil
	}
	row, first := b.Transactions[i], max(i-shownAhead, 0)
	for b.Transactions[first].FromQueue {
		first++
	}
	t.Place, t.AgreedMs, t.Group, t.OrderedBy = row.Place, row.AgreedMs, row.Group, page(b, uint32(first), uint32(i-first+1))
	t.SkippedEvidence, t.DelayMs = row.SkippedEvidence, row.DelayMs
	switch {
	case row.SkippedEvidence:
		t.Reason = join(t.Reason, fmt.Sprintf("in block %d, %s", b.Height, row.Reason))
	case t.Status == pending && row.Reason != "":
		t.Reason = fmt.Sprintf("as of block %d, %s", b.Height, row.Reason)
	case t.Status == run:
		t.BeaconRound = s.beaconRound(t)
		t.Reason = join(t.Reason, whyThere(t), map[bool]string{true: whyReleased}[row.Reason == whyReleased])
	}
	return nil
}

// findHeight works back from where a transaction stands to the block that ordered it.
func (s *Service) findHeight(ctx context.Context, t *trace) error {
	height := cmp.Or(t.Height, s.app.LastBlockHeight())
	if t.Status == run || t.Status == dropped {
		b, err := s.explained(ctx, height)
		if err != nil {
			return err
		}
		i := slices.IndexFunc(b.Transactions, func(row types.ExplainedTx) bool { return row.Hash == t.Hash && row.Outcome == t.Status })
		if i < 0 {
			return nil
		}
		if !b.Transactions[i].FromQueue {
			t.orderedAt = height
			return nil
		}
		t.CarrierHash = b.Transactions[i].CarrierHash
	} else if t.Status != queued && t.Status != held {
		return nil
	}
	return s.findBatch(t, height)
}

// findBatch looks in earlier states for a transaction's batch, while still shut.
func (s *Service) findBatch(t *trace, opened int64) error {
	hash, _ := parseHash(cmp.Or(t.CarrierHash, t.Hash))
	for height := opened - 1; height >= max(opened-lookBack, 1); height-- {
		ctx, err := s.stateAfter(height)
		if err != nil {
			return err
		}
		queue, err := s.chain.Store.Queue(ctx)
		if err != nil {
			return err
		}
		for _, batch := range queue.Shut {
			if slices.ContainsFunc(batch.Entries, func(e types.Entry) bool { return holds(e, hash) }) {
				t.orderedAt = batch.Height
				return nil
			}
		}
	}
	return nil
}

// beaconRound is zero if the batch was not to be shuffled, or its key was lost.
func (s *Service) beaconRound(t *trace) uint64 {
	ctx, err := s.stateAfter(min(t.Height, s.app.LastBlockHeight()))
	if err != nil {
		return 0
	}
	beacon, _ := s.chain.Store.Beacon(ctx, uint64(t.orderedAt))
	return beacon.Round
}

// whyThere says in a sentence what decided the place of a transaction that ran.
func whyThere(t *trace) string {
	b, subject := t.OrderedBy, "it"
	if t.CarrierHash != "" {
		subject = "its carrier"
	}
	why := fmt.Sprintf("with no arrival rule, the proposer of block %d placed %s", b.Height, subject)
	if t.Place > 0 {
		why = fmt.Sprintf("%s put %s in place %d of block %d's order, %s", b.ArrivalRule, subject, t.Place, b.Height, margin(b))
	}
	if t.DelayMs > 0 {
		why += fmt.Sprintf("; honest validators stamped %s %d ms late, for its class", subject, t.DelayMs)
	}
	if t.BeaconRound != 0 {
		return fmt.Sprintf("%s; beacon round %d then permuted the whole batch", why, t.BeaconRound)
	}
	return why
}

// margin compares the last transaction of a page with the one ahead of it.
func margin(b *types.ExplainBlockResponse) string {
	rows := b.Transactions
	own, timed := rows[len(rows)-1], ordering.Rule(b.ArrivalRule) == ordering.Median
	basis := fmt.Sprintf("in group %d", own.Group)
	if timed {
		basis = "at the agreed time " + time.UnixMilli(own.AgreedMs).UTC().Format("15:04:05.000 MST")
	}
	if len(rows) == 1 {
		return basis
	}
	switch ahead := rows[len(rows)-2]; {
	case timed && ahead.AgreedMs == own.AgreedMs:
		return fmt.Sprintf("%s, level with %.8s, which won the tie-break by hash", basis, ahead.Hash)
	case timed:
		return fmt.Sprintf("%s, %d ms after %.8s", basis, own.AgreedMs-ahead.AgreedMs, ahead.Hash)
	default:
		return fmt.Sprintf("%s, after %.8s, which %d%% of the power reported first (against %d%%)",
			basis, ahead.Hash, preferring(b, ahead, own), preferring(b, own, ahead))
	}
}

// preferring is the share of the power that has one, and lacks the other or has it later.
func preferring(b *types.ExplainBlockResponse, one, other types.ExplainedTx) int {
	places := map[uint32]uint32{}
	for _, a := range other.Arrivals {
		places[a.Report] = a.Place
	}
	var power, total float64
	for _, a := range one.Arrivals {
		if place, ok := places[a.Report]; !ok || a.Place < place {
			power += float64(b.Reports[a.Report].Power)
		}
	}
	for _, r := range b.Reports {
		total += float64(r.Power)
	}
	return int(100*power/total + 0.5)
}

func join(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "; ")
}
