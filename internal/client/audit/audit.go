// Package audit rechecks a chain's order from one node's RPC, and takes nothing
// that the node says on trust but what its report names.
//
// Headers are checked by CometBFT's light client, blocks and validator sets
// against those headers, and state by Merkle proofs. The order is then judged
// by the code that validators run. A node that lies or fails can make a run
// fail, but cannot make it pass, nor make a good block look wrong.
package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	cmttypes "github.com/cometbft/cometbft/types"
	"golang.org/x/sync/errgroup"

	"github.com/cosmos/cosmos-sdk/codec"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/mempool"

	"github.com/fairorder/fairchain/internal/client/proven"
)

const (
	// window is how many headers are verified before their blocks are checked.
	window = 64
	// parallelBlocks bounds the blocks, and their state, held in memory.
	parallelBlocks = 8
	pollInterval   = 250 * time.Millisecond
)

// Config says what to check.
type Config struct {
	// Node is the address of a CometBFT RPC.
	Node string
	// Codec and Decoder must be those of the chain's application.
	Codec   codec.Codec
	Decoder sdk.TxDecoder
	// These two are the application's too, if it has them.
	Selector func(sdk.Msg) string
	Signers  mempool.SignerExtractionAdapter
	// From and To default to the earliest and the latest that the node can serve.
	From, To int64
	// Follow goes on with new blocks, until To or the end of the context.
	Follow bool
	// Trust is the header that all others are checked from. Without it, the
	// node's header at From is taken.
	Trust *Trust
	// Progress hears of each run of blocks that has passed, and Waiting of each
	// failure to reach the node while following. Either may be nil.
	Progress func(*Report)
	Waiting  func(error)
}

type auditor struct {
	Config
	node    *proven.Node
	checker *checker
	headers *headers
	report  *Report
}

// Run checks blocks in order, and stops at the first that does not pass. The
// report covers those before it, and holds the error too if that is a *Failure.
func Run(ctx context.Context, cfg Config) (*Report, error) {
	n, err := proven.Dial(cfg.Node)
	if err != nil {
		return nil, err
	}
	defer n.Close()
	c, err := newChecker(n, cfg.Codec, cfg.Decoder)
	if err != nil {
		return nil, err
	}
	c.chain.Reader.Selector, c.chain.Reader.Signers = cfg.Selector, cfg.Signers
	a := &auditor{Config: cfg, node: n, checker: c, report: newReport()}
	switch err = proven.Guarded(func() error { return a.run(ctx) }); {
	case err == nil, ctx.Err() != nil && cfg.Follow && cfg.To == 0 && a.report.To > 0:
		a.report.Verdict = Passed
		return a.report, nil
	case ctx.Err() != nil:
		err = unavailable("interrupted before the end")
	}
	a.report.Failure = a.explain(ctx, err)
	a.report.Verdict = a.report.Failure.Verdict
	return a.report, a.report.Failure
}

func (a *auditor) run(ctx context.Context) error {
	latest, err := a.begin(ctx)
	for next := a.From; err == nil && (a.To == 0 || next <= a.To); next = max(a.From, a.report.To+1) {
		if next <= latest {
			err = a.checkWindow(ctx, next, min(next+window-1, latest, cmp.Or(a.To, latest)))
		} else {
			latest, err = a.awaitBlock(ctx, latest)
		}
		if a.Follow && errors.Is(err, errUnreachable) && ctx.Err() == nil {
			if a.Waiting != nil {
				a.Waiting(err)
			}
			err = nil
		}
	}
	return err
}

// begin settles the range and what is trusted.
func (a *auditor) begin(ctx context.Context) (latest int64, err error) {
	span, err := a.node.Span(ctx)
	if err != nil {
		return 0, err
	}
	if a.From == 0 {
		if a.From, err = a.earliest(ctx, span); err != nil {
			return 0, err
		}
		a.report.Pruned = a.From > span.Earliest
		if a.To != 0 && a.To < a.From {
			return 0, at(a.To, unavailable("it has pruned that height"))
		}
	}
	if beyond := max(a.From, a.To); beyond > span.Latest && !a.Follow {
		return 0, at(beyond, unavailable("its latest block is %d; lower the height, or add --follow", span.Latest))
	}
	if a.To == 0 && !a.Follow {
		a.To = span.Latest
	}
	a.report.From = a.From
	if a.headers, err = startHeaders(ctx, a.node, a.Trust, min(a.From, span.Latest)); err != nil {
		return 0, err
	}
	a.report.ChainID, a.report.Trust = a.headers.chainID, a.headers.anchor
	return span.Latest, nil
}

func (a *auditor) awaitBlock(ctx context.Context, latest int64) (int64, error) {
	if err := pause(ctx, pollInterval); err != nil {
		return latest, err
	}
	span, err := a.node.Span(ctx)
	return max(latest, span.Latest), err
}

// checkWindow never hands a header to the checker before it is verified, and
// reports the lowest failure, in whatever order the answers came.
func (a *auditor) checkWindow(ctx context.Context, from, to int64) error {
	fetched, fetchErr := inParallel(from, to, window, func(height int64) (*cmttypes.LightBlock, error) {
		return a.node.LightBlock(ctx, height)
	})
	verified, headerErr := a.headers.verify(ctx, fetched)
	outcomes, checkErr := inParallel(from, from+int64(len(verified))-1, parallelBlocks, func(height int64) (outcome, error) {
		return a.checker.check(ctx, verified[height-from].Header)
	})
	for i, o := range outcomes {
		a.report.add(o)
		a.headers.last = verified[i]
	}
	if a.Progress != nil && len(outcomes) > 0 {
		a.Progress(a.report)
	}
	return cmp.Or(checkErr, headerErr, fetchErr)
}

// inParallel returns the results of the heights before the first that fails.
func inParallel[T any](from, to int64, limit int, work func(height int64) (T, error)) ([]T, error) {
	results, errs := make([]T, to-from+1), make([]error, to-from+1)
	// The group's context only keeps further heights from starting.
	group, failed := errgroup.WithContext(context.Background())
	group.SetLimit(limit)
	for i := 0; i < len(results) && failed.Err() == nil; i++ {
		group.Go(func() error {
			errs[i] = proven.Guarded(func() (err error) { results[i], err = work(from + int64(i)); return err })
			return errs[i]
		})
	}
	_ = group.Wait() // its error is the first in time, not in height
	for i, err := range errs {
		if err != nil {
			return results[:i], at(from+int64(i), err)
		}
	}
	return results, nil
}

// explain adds the earliest height that can be checked, if pruning is the cause.
func (a *auditor) explain(ctx context.Context, err error) *Failure {
	failure := asFailure(err)
	if failure.Verdict != Unavailable || errors.Is(err, errUnreachable) {
		return failure
	}
	_ = proven.Guarded(func() error { // without an answer, the failure stands as it is
		span, err := a.node.Span(ctx)
		if err != nil {
			return err
		}
		earliest, err := a.earliest(ctx, span)
		if err == nil && failure.Height > 0 && failure.Height < earliest {
			failure.Earliest = earliest
			failure.Reason = fmt.Sprintf("the earliest height that it can prove is %d; use --from %[1]d, or ask an archive node", earliest)
		}
		return err
	})
	return failure
}

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
