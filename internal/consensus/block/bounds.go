package block

import (
	"errors"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// ExtensionBounds say which parts an extension may have. CometBFT stores every
// vote's, and a block carries them, so a part that is switched off must be empty.
// They follow from committed state alone, and so are the same on every node.
type ExtensionBounds struct {
	off                    bool
	reportBytes, bodyBytes int
	keyMessage, shares     bool
}

// ExtensionBounds reads those for the votes on the block after the context's state.
func (c Chain) ExtensionBounds(ctx sdk.Context) (ExtensionBounds, error) {
	rules, rulesErr := c.Store.Rules(ctx)
	params, paramsErr := c.Store.Params(ctx)
	waits, queueErr := c.Store.HasShutBatch(ctx)
	b := ExtensionBounds{off: !rules.BoundExtensions, keyMessage: params.Keyed(), shares: waits}
	if params.Rule() != ordering.None {
		b.reportBytes, b.bodyBytes = int(params.MaxReportBytes), int(params.MaxWantedBytes)
	}
	return b, errors.Join(rulesErr, paramsErr, queueErr)
}

// Check refuses an extension that is beyond the bounds.
func (b ExtensionBounds) Check(ext *types.Extension) error {
	switch {
	case b.off:
	case len(ext.Report) > b.reportBytes || bodyBytes(ext) > b.bodyBytes:
		return fmt.Errorf("its report has %d bytes and its bodies %d; the limits are %d and %d", len(ext.Report), bodyBytes(ext), b.reportBytes, b.bodyBytes)
	case len(ext.KeyMessage) > 0 && !b.keyMessage:
		return errors.New("it has a key message, and shuffle and blind are off")
	case len(ext.Shares) > 0 && !b.shares:
		return errors.New("it has shares, and no batch waits")
	}
	return nil
}

func bodyBytes(ext *types.Extension) (n int) {
	for _, body := range ext.Bodies {
		n += len(body)
	}
	return n
}
