package seal

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtx "github.com/cosmos/cosmos-sdk/x/auth/tx"
)

const (
	pollInterval = 200 * time.Millisecond
	// lateBlock is how long past its timeout a carrier's block may take to reach the index.
	lateBlock = 30 * time.Second
)

// Sign returns the carrier's bytes, for a caller that broadcasts them itself.
func (c *Carrier) Sign(ctx context.Context) ([]byte, error) {
	builder, err := c.Factory.BuildUnsignedTx(c.Msg)
	if err != nil {
		return nil, err
	}
	if err := tx.Sign(ctx, c.Factory, c.client.FromName, builder, true); err != nil {
		return nil, err
	}
	return c.client.TxConfig.TxEncoder()(builder.GetTx())
}

// Send signs and broadcasts the carrier, and returns its result once it has
// succeeded in a block. The sealed transaction runs about two blocks later.
//
// Send a sender's next transaction only after that. One that opens ahead of its
// predecessor has to wait, and is public meanwhile.
//
// Under the broadcast mode async, or on a node that indexes no transactions, it
// returns as soon as the node has accepted the carrier, with the height 0. An
// error after the broadcast comes with a result that has the carrier's hash.
func (c *Carrier) Send(ctx context.Context) (*sdk.TxResponse, error) {
	signed, err := c.Sign(ctx)
	if err != nil {
		return nil, err
	}
	res, err := c.client.BroadcastTxSync(signed)
	switch {
	case err != nil:
		return nil, err
	case res.Code != 0:
		return res, fmt.Errorf("the node refused the carrier: %s", res.RawLog)
	case c.client.BroadcastMode == flags.BroadcastAsync:
		return res, nil
	}
	return c.await(ctx, res)
}

func (c *Carrier) await(ctx context.Context, accepted *sdk.TxResponse) (*sdk.TxResponse, error) {
	ctx, cancel := context.WithDeadline(ctx, c.Factory.TimeoutTimestamp().Add(lateBlock))
	defer cancel()
	for {
		res, err := authtx.QueryTx(c.client, accepted.TxHash)
		switch {
		case err == nil && res.Code != 0:
			return res, fmt.Errorf("carrier %s failed in block %d, so what it held stays sealed: %s", res.TxHash, res.Height, res.RawLog)
		case err == nil:
			return res, nil
		case strings.Contains(err.Error(), "indexing is disabled"):
			return accepted, nil
		}
		// Any other error may pass, and the carrier is out of our hands either way.
		select {
		case <-ctx.Done():
			return accepted, fmt.Errorf("carrier %s was sent, but is in no block yet: %w", accepted.TxHash, ctx.Err())
		case <-time.After(pollInterval):
		}
	}
}
