package proven

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/cometbft/cometbft/light"
	cmttypes "github.com/cometbft/cometbft/types"
)

const maxClockDrift = time.Minute

// ErrExpired says that a trusted header no longer vouches for later ones.
var ErrExpired = errors.New("the trusted header is older than the trusting period")

// Advance verifies a later header. Where the validators have changed too much
// in between, it goes by way of the header in the middle. A header
// vouches for later ones for the given period.
func (n *Node) Advance(ctx context.Context, from, to *cmttypes.LightBlock, period time.Duration) error {
	if light.HeaderExpired(from.SignedHeader, period, time.Now()) {
		return fmt.Errorf("%w of %s; trust a recent one, which vouches for all before it", ErrExpired, period)
	}
	err := light.Verify(from.SignedHeader, from.ValidatorSet, to.SignedHeader, to.ValidatorSet, period, time.Now(), maxClockDrift, light.DefaultTrustLevel)
	if _, tooFar := errors.AsType[light.ErrNewValSetCantBeTrusted](err); tooFar {
		middle, err := n.LightBlock(ctx, from.Height+(to.Height-from.Height)/2)
		if err != nil {
			return err
		}
		if err := n.Advance(ctx, from, middle, period); err != nil {
			return err
		}
		return n.Advance(ctx, middle, to, period)
	}
	switch {
	case err != nil && !to.Time.Before(time.Now().Add(maxClockDrift)):
		return fmt.Errorf("header %d is dated %s, in the future; check this machine's clock", to.Height, to.Time.Format(time.RFC3339))
	case err != nil:
		return Forged("the light client refuses header %d: %w", to.Height, err)
	case to.Height == from.Height+1 && !bytes.Equal(to.LastBlockID.Hash, from.Hash()):
		return Forged("header %d does not follow header %d", to.Height, from.Height)
	}
	return nil
}
