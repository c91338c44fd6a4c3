package audit

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"slices"
	"time"

	"github.com/cometbft/cometbft/light"
	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/internal/client/proven"
)

// forever is the trusting period when no header is trusted: age takes nothing
// from a header that is only the node's word.
const forever = 200 * 365 * 24 * time.Hour

// Trust is a header known from a source other than the node.
type Trust struct {
	Height int64
	Hash   []byte
	// Period is for how long a header vouches for later ones. It must be shorter
	// than the chain's unbonding time.
	Period time.Duration
}

// headers verifies headers in rising order: by their hashes up to the trusted
// one, and by their signatures after it.
type headers struct {
	node    *proven.Node
	chainID string
	anchor  Anchor
	period  time.Duration
	// ancestors are the hashes from the trusted header down.
	ancestors [][sha256.Size]byte
	// last is the header that the next is verified from.
	last *cmttypes.LightBlock
}

func startHeaders(ctx context.Context, n *proven.Node, trust *Trust, from int64) (*headers, error) {
	h := &headers{node: n, period: forever, anchor: Anchor{Height: from}}
	if trust != nil {
		h.period, h.anchor = trust.Period, Anchor{Height: trust.Height, Given: true}
	}
	var err error
	if h.last, err = n.LightBlock(ctx, h.anchor.Height); err != nil {
		if trust != nil && asFailure(err).Verdict == Unavailable && !errors.Is(err, errUnreachable) {
			return nil, unavailable("the node lacks the trusted header; trust a height that it has: %w", err)
		}
		return nil, at(h.anchor.Height, err)
	}
	hash := h.last.Hash()
	h.chainID, h.anchor.Hash = h.last.ChainID, hash.String()
	if trust != nil && !bytes.Equal(hash, trust.Hash) {
		return nil, at(trust.Height, forged("its header has the hash %s, and --trust-hash is %X", hash, trust.Hash))
	}
	return h, h.walkBack(ctx, from)
}

// walkBack follows the hashes from the trusted header down to a height.
func (h *headers) walkBack(ctx context.Context, to int64) error {
	newer := h.last.Header
	h.ancestors = append(h.ancestors, [sha256.Size]byte(newer.Hash()))
	for newer.Height > to {
		older, err := inParallel(max(to, newer.Height-window), newer.Height-1, window, func(height int64) (*cmttypes.Header, error) {
			return h.node.Header(ctx, height)
		})
		if err != nil {
			return err
		}
		for _, header := range slices.Backward(older) {
			if err := light.VerifyBackwards(header, newer); err != nil {
				return at(newer.Height-1, forged("its header does not lead to the trusted one: %w", err))
			}
			newer, h.ancestors = header, append(h.ancestors, [sha256.Size]byte(header.Hash()))
		}
	}
	return nil
}

// verify returns the headers before the first that fails.
func (h *headers) verify(ctx context.Context, blocks []*cmttypes.LightBlock) ([]*cmttypes.LightBlock, error) {
	last := h.last
	for i, b := range blocks {
		if err := proven.Guarded(func() error { return h.step(ctx, last, b) }); err != nil {
			return blocks[:i], at(b.Height, err)
		}
		last = b
	}
	return blocks, nil
}

func (h *headers) step(ctx context.Context, last, b *cmttypes.LightBlock) error {
	if b.Height > h.anchor.Height {
		return h.node.Advance(ctx, last, b, h.period)
	}
	if want := h.ancestors[h.anchor.Height-b.Height]; !bytes.Equal(b.Hash(), want[:]) {
		return forged("its header has the hash %s, where the trusted header leads to %X", b.Hash(), want)
	}
	if err := b.ValidatorSet.VerifyCommitLight(h.chainID, b.Commit.BlockID, b.Height, b.Commit); err != nil {
		return forged("its header's signatures: %w", err)
	}
	return nil
}
