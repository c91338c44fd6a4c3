package explain

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

func TestAFloodOfABCIQueriesGetsOnlyItsShareOfTheTime(t *testing.T) {
	const cost, flood = 500 * time.Millisecond, 10 * time.Minute
	g, now := newGate(), time.Unix(1e9, 0)
	g.now = func() time.Time { return now }
	var used time.Duration
	for end := now.Add(flood); now.Before(end); now = now.Add(100 * time.Millisecond) {
		leave, err := g.enter(t.Context())
		if status.Code(err) == codes.ResourceExhausted {
			continue
		}
		now, used = now.Add(cost), used+cost
		leave()
	}
	if share := flood / timeShare; used < share || used > share+burst+2*cost {
		t.Errorf("queries took %s of %s", used, flood)
	}
}

func TestGRPCRequestsTakeTurnsAndHoldNoABCIQueryUp(t *testing.T) {
	g, byGRPC := newGate(), metadata.NewIncomingContext(t.Context(), metadata.MD{})
	leave, err := g.enter(byGRPC)
	if err != nil {
		t.Fatal(err)
	}
	defer leave()
	gone, cancel := context.WithCancel(byGRPC)
	cancel()
	if _, err := g.enter(gone); status.Code(err) != codes.Canceled {
		t.Errorf("a second request by gRPC: %v", err)
	}
	if _, err := g.enter(t.Context()); err != nil {
		t.Errorf("an ABCI query: %v", err)
	}
}

func TestPagesAndTheCacheAreBounded(t *testing.T) {
	c := newCache()
	whole := types.ExplainBlockResponse{Reports: make([]types.ExplainedReport, 100), Transactions: make([]types.ExplainedTx, 20_000), Total: 20_000}
	for height := range int64(20) {
		b := whole
		b.Height = height
		c.add(&b)
	}
	if _, kept := c.get(19); !kept || c.bytes > cachedBytes || c.blocks.Len() == 20 {
		t.Errorf("the cache has %d blocks in %d bytes", c.blocks.Len(), c.bytes)
	}
	if got := len(page(&whole, 0, 1<<32-1).Transactions); got != maxPageArrivals/100 {
		t.Errorf("a page has %d transactions", got)
	}
	if got := page(&whole, 1<<32-1, 1<<32-1); len(got.Transactions) != 0 {
		t.Errorf("a page past the end has %d transactions", len(got.Transactions))
	}
}

func TestReasonKeepsTheWholeCause(t *testing.T) {
	for log, want := range map[string]string{
		"failed to execute message; message index: 0: proposal 9: inactive proposal [gov/keeper/vote.go:24]": "it failed: proposal 9: inactive proposal",
		"out of gas in location: WriteFlat; gasWanted: 50000, gasUsed: 50012: out of gas":                    "it failed: out of gas in location: WriteFlat; gasWanted: 50000, gasUsed: 50012: out of gas",
		strings.Repeat("x", 999) + ": unauthorized":                                                          "it failed: … " + strings.Repeat("x", 242) + ": unauthorized",
	} {
		require.Equal(t, want, whyFailed(log))
	}
}
