//go:build sdk53

package sdkline

import (
	"context"
	"reflect"

	cmtabci "github.com/cometbft/cometbft/abci/types"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	"github.com/cosmos/cosmos-sdk/telemetry"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
)

// DeliverTxFunc runs one transaction. This line uses only the first two arguments.
type DeliverTxFunc = func(body []byte, tx sdk.Tx, ms storetypes.MultiStore, index int, cache map[string]any) *cmtabci.ExecTxResult

// TxRunner runs a block's transactions, and gives a result for each.
type TxRunner interface {
	Run(ctx context.Context, ms storetypes.MultiStore, txs [][]byte, deliver DeliverTxFunc) ([]*cmtabci.ExecTxResult, error)
}

// NewDefaultRunner runs them one after another.
func NewDefaultRunner(decode sdk.TxDecoder) TxRunner { return inTurn(decode) }

type inTurn sdk.TxDecoder

func (decode inTurn) Run(_ context.Context, _ storetypes.MultiStore, txs [][]byte, deliver DeliverTxFunc) ([]*cmtabci.ExecTxResult, error) {
	results := make([]*cmtabci.ExecTxResult, len(txs))
	for i, body := range txs {
		if tx, err := decode(body); err != nil {
			results[i] = sdkerrors.ResponseExecTxResultWithEvents(sdkerrors.ErrTxDecode, 0, 0, nil, false)
		} else {
			results[i] = deliver(body, tx, nil, i, nil)
		}
	}
	return results, nil
}

// deliver gives the result that BaseApp would. SimDeliver is its own execution,
// whatever the name says, but keeps back the ante handler's events of a failure.
func (h *runnerHooks) deliver(body []byte, tx sdk.Tx, _ storetypes.MultiStore, _ int, _ map[string]any) *cmtabci.ExecTxResult {
	h.anteEvents = nil
	gas, result, err := h.app.SimDeliver(encodedAs(body), tx)
	telemetry.IncrCounter(1, "tx", "count")
	telemetry.SetGauge(float32(gas.GasUsed), "tx", "gas", "used")
	telemetry.SetGauge(float32(gas.GasWanted), "tx", "gas", "wanted")
	if err != nil {
		telemetry.IncrCounter(1, "tx", "failed")
		return sdkerrors.ResponseExecTxResultWithEvents(err, gas.GasWanted, gas.GasUsed, sdk.MarkEventsToIndex(h.anteEvents, h.indexed), h.app.Trace())
	}
	telemetry.IncrCounter(1, "tx", "successful")
	return &cmtabci.ExecTxResult{
		GasWanted: int64(gas.GasWanted), GasUsed: int64(gas.GasUsed), Log: result.Log, Data: result.Data,
		Events: sdk.MarkEventsToIndex(result.Events, h.indexed),
	}
}

// indexedEvents reads index-events of app.toml from BaseApp, which has no getter for it.
func (h *runnerHooks) indexedEvents() map[string]struct{} {
	indexed := map[string]struct{}{}
	for _, key := range reflect.ValueOf(h.app).Elem().FieldByName("indexEvents").MapKeys() {
		indexed[key.String()] = struct{}{}
	}
	return indexed
}
