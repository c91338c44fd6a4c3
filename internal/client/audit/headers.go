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
)

const (
	maxClockDrift = time.Minute
	// forever is the trusting period when no header is trusted: age takes nothing
	// from a header that is only the node's word.
	forever = 200 * 365 * 24 * time.Hour
)

var errExpired = errors.New("the trusted header is older than the trusting period")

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
	node    *node
	chainID string
	anchor  Anchor
	period  time.Duration
	// ancestors are the hashes from the trusted header down.
	ancestors [][sha256.Size]byte
	// last is the header that the next is verified from.
	last *cmttypes.LightBlock
}

func startHeaders(ctx context.Context, n *node, trust *Trust, from int64) (*headers, error) {
	h := &headers{node: n, period: forever, anchor: Anchor{Height: from}}
	if trust != nil {
		h.period, h.anchor = trust.Period, Anchor{Height: trust.Height, Given: true}
	}
	var err error
	if h.last, err = n.lightBlock(ctx, h.anchor.Height); err != nil {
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
			return h.node.header(ctx, height)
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
		if err := guarded(func() error { return h.step(ctx, last, b) }); err != nil {
			return blocks[:i], at(b.Height, err)
		}
		last = b
	}
	return blocks, nil
}

func (h *headers) step(ctx context.Context, last, b *cmttypes.LightBlock) error {
	if b.Height > h.anchor.Height {
		return h.advance(ctx, last, b)
	}
	if want := h.ancestors[h.anchor.Height-b.Height]; !bytes.Equal(b.Hash(), want[:]) {
		return forged("its header has the hash %s, where the trusted header leads to %X", b.Hash(), want)
	}
	if err := b.ValidatorSet.VerifyCommitLight(h.chainID, b.Commit.BlockID, b.Height, b.Commit); err != nil {
		return forged("its header's signatures: %w", err)
	}
	return nil
}

// advance verifies a later header. Where the validators have changed too much
// in between, it goes by way of the header in the middle.
func (h *headers) advance(ctx context.Context, from, to *cmttypes.LightBlock) error {
	if light.HeaderExpired(from.SignedHeader, h.period, time.Now()) {
		return unavailable("%w of %s; trust a recent one, which vouches for all before it", errExpired, h.period)
	}
	err := light.Verify(from.SignedHeader, from.ValidatorSet, to.SignedHeader, to.ValidatorSet, h.period, time.Now(), maxClockDrift, light.DefaultTrustLevel)
	if _, tooFar := errors.AsType[light.ErrNewValSetCantBeTrusted](err); tooFar {
		middle, err := h.node.lightBlock(ctx, from.Height+(to.Height-from.Height)/2)
		if err != nil {
			return err
		}
		if err := h.advance(ctx, from, middle); err != nil {
			return err
		}
		return h.advance(ctx, middle, to)
	}
	switch {
	case err != nil && !to.Time.Before(time.Now().Add(maxClockDrift)):
		return unavailable("header %d is dated %s, in the future; check this machine's clock", to.Height, to.Time.Format(time.RFC3339))
	case err != nil:
		return forged("the light client refuses header %d: %w", to.Height, err)
	case to.Height == from.Height+1 && !bytes.Equal(to.LastBlockID.Hash, from.Hash()):
		return forged("header %d does not follow header %d", to.Height, from.Height)
	}
	return nil
}
