package stream

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/fairorder/fairchain/internal/client/audit"
	"github.com/fairorder/fairchain/internal/client/proven"
)

// queueBlocks is how long before it runs a batch gets its order, if it opens on time.
const queueBlocks = 2

// unverified reports whether blocks under the header are still to be checked.
// Those with none of our messages count too: they may have passed over one.
func (r *Reader) unverified() bool {
	return r.cfg.Verify != nil && r.header != nil && r.verified < r.header.Height-1
}

// verify checks the blocks up to the last whose state the header has.
func (r *Reader) verify(ctx context.Context, n *proven.Node) error {
	from, to := r.verified+1, r.header.Height-1
	if r.verified == 0 {
		if from = to; len(r.backlog.held) > 0 {
			from = min(to, r.backlog.oldest().Height)
		}
		from = max(1, from-queueBlocks)
	}
	_, err := audit.Run(ctx, audit.Config{
		Node: r.cfg.Nodes[slices.Index(r.nodes.all, n)], Codec: r.cfg.Verify.Codec, Decoder: r.cfg.Verify.Decoder, From: from, To: to,
		Trust: &audit.Trust{Height: r.header.Height, Hash: r.header.Hash(), Period: r.cfg.Trust.Period},
		Progress: func(report *audit.Report) {
			if r.verified = report.To; r.verified < to {
				r.progress("verifying up to block %d: at %d", to, r.verified)
			}
		},
	})
	if failure, ok := errors.AsType[*audit.Failure](err); ok && failure.Earliest > 0 {
		// Its own advice names a flag of `verify`.
		return fmt.Errorf("it can verify blocks only from %d, and %d is needed: add an archive node, or start later", failure.Earliest, failure.Height)
	}
	return err
}

// isWrong reports whether the validators signed a block that breaks the rules.
// No other node can mend that.
func isWrong(err error) bool {
	failure, ok := errors.AsType[*audit.Failure](err)
	return ok && failure.Verdict == audit.Wrong
}
