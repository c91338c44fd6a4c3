package gateway

import (
	"context"
	"errors"
	"fmt"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	cmttypes "github.com/cometbft/cometbft/types"

	errorsmod "cosmossdk.io/errors"

	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/client/wallet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// commitWait is how long broadcast_tx_commit waits.
const commitWait = time.Minute

// broadcast is the only way in for a transaction. A flaw of the transaction
// gives a code, as from a node, and any other trouble an error. The turn is nil
// unless the gateway has sealed it.
func (g *Gateway) broadcast(ctx context.Context, body cmttypes.Tx) (*coretypes.ResultBroadcastTx, *turn, error) {
	var t *turn
	err := proven.Guarded(func() (err error) { t, err = g.admit(ctx, body); return err })
	res := &coretypes.ResultBroadcastTx{Hash: body.Hash()}
	if refusal, ok := errors.AsType[*wallet.Refusal](err); ok {
		res.Codespace, res.Code, res.Log = refusal.Codespace, refusal.Code, refusal.Log
	} else if flaw, ok := errors.AsType[*errorsmod.Error](err); ok {
		res.Codespace, res.Code, res.Log = flaw.Codespace(), flaw.ABCICode(), err.Error()
	} else if err != nil {
		return nil, nil, err
	}
	return res, t, nil
}

func (g *Gateway) admit(ctx context.Context, body []byte) (*turn, error) {
	if _, err := types.DecodeLightCarrier(body); err == nil {
		return nil, g.pass(ctx, body)
	}
	tx, decoded, err := g.reader.Decode(body)
	switch {
	case err != nil:
		return nil, sdkerrors.ErrTxDecode.Wrap(err.Error())
	case tx.Carrier:
		return nil, g.pass(ctx, body)
	}
	if err := g.check(ctx, tx, decoded); err != nil {
		return nil, err
	}
	return g.carry(ctx, tx)
}

// pass sends on a carrier, which is sealed already and pays for itself.
func (g *Gateway) pass(ctx context.Context, carrier []byte) error {
	_, err := g.Wallet.Send(ctx, carrier)
	return err
}

func (g *Gateway) broadcastCommit(ctx context.Context, body cmttypes.Tx) (*coretypes.ResultBroadcastTxCommit, error) {
	checked, t, err := g.broadcast(ctx, body)
	if err != nil {
		return nil, err
	}
	res := &coretypes.ResultBroadcastTxCommit{
		Hash:    checked.Hash,
		CheckTx: abci.ResponseCheckTx{Code: checked.Code, Codespace: checked.Codespace, Log: checked.Log},
	}
	if checked.Code != 0 {
		return res, nil
	}
	ctx, cancel := context.WithTimeoutCause(ctx, commitWait, errors.New("timed out waiting for tx to be included in a block"))
	defer cancel()
	if t != nil {
		select {
		case <-t.done:
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
		if t.err != nil {
			return nil, t.err
		}
	}
	var ran coretypes.ResultTx
	err = rpc.Until(ctx, commitWait, func() error { return g.read(ctx, "tx", rpc.Params{"hash": body.Hash()}, &ran) })
	res.Height, res.TxResult = ran.Height, ran.TxResult
	return res, err
}

// whyMissing adds what the gateway knows to a node's failure to find a transaction.
func (g *Gateway) whyMissing(hash []byte, err error) error {
	if err == nil || len(hash) != len(txinfo.Hash{}) {
		return err
	}
	if failure, ok := g.turns.failures.Get(txinfo.Hash(hash)); ok {
		return fmt.Errorf("%w: %w", err, failure)
	}
	return err
}
