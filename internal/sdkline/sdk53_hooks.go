//go:build sdk53

package sdkline

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"

	cmtabci "github.com/cometbft/cometbft/abci/types"

	"github.com/cosmos/cosmos-sdk/baseapp"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
)

// SetTxRunner has a runner run each block's entries. Call it after
// the last SetAnteHandler and SetPreBlocker.
//
// This BaseApp takes no runner, and has no hook between its last transaction and
// EndBlock. So three of the hooks that it has share the work:
//
//  1. The PreBlocker swaps the block's entries for a trigger, and bytes that do not decode.
//  2. The ante handler, given the trigger, puts them back and calls the runner.
//  3. A streaming listener writes the runner's results over BaseApp's, before any other sees them.
func SetTxRunner(app *baseapp.BaseApp, runner TxRunner) {
	h := &runnerHooks{app: app, runner: runner, ante: app.AnteHandler(), preBlocker: app.PreBlocker()}
	app.SetPreBlocker(h.preBlock)
	app.SetAnteHandler(h.runAnte)
	h.listenFirst()
}

type runnerHooks struct {
	app        *baseapp.BaseApp
	runner     TxRunner
	ante       sdk.AnteHandler
	preBlocker sdk.PreBlocker

	// Only the execution of a block touches the rest.
	block      *swappedBlock
	indexed    map[string]struct{}
	anteEvents []cmtabci.Event
}

type swappedBlock struct {
	req     *cmtabci.RequestFinalizeBlock
	entries [][]byte
	begun   bool
	results []*cmtabci.ExecTxResult
	err     error
}

// trigger is the least transaction that reaches the ante handler.
var trigger = func() []byte {
	body := txtypes.TxBody{Messages: []*codectypes.Any{{TypeUrl: "/fairchain.fairorder.v1.MsgSeal"}}}
	raw, _ := (&txtypes.Tx{Body: &body, AuthInfo: &txtypes.AuthInfo{Fee: &txtypes.Fee{}}}).Marshal() // it has nothing that can fail
	return raw
}()

var errTrigger = errors.New("the trigger is no transaction")

func (h *runnerHooks) preBlock(ctx sdk.Context, req *cmtabci.RequestFinalizeBlock) (*sdk.ResponsePreBlock, error) {
	h.block = nil
	res, err := h.preBlocker(ctx, req)
	if err != nil || len(req.Txs) == 0 {
		return res, err
	}
	h.listenFirst()
	h.block = &swappedBlock{req: req, entries: req.Txs, err: errors.New("the application's decoder refuses a MsgSeal")}
	req.Txs = slices.Repeat([][]byte{{0xff}}, len(req.Txs))
	req.Txs[0] = trigger
	return res, nil
}

func (h *runnerHooks) runAnte(ctx sdk.Context, tx sdk.Tx, simulate bool) (sdk.Context, error) {
	if simulate || ctx.ExecMode() != sdk.ExecModeFinalize || h.block == nil {
		return h.ante(ctx, tx, simulate)
	}
	if !h.block.begun && bytes.Equal(ctx.TxBytes(), trigger) {
		h.run(h.block)
		return ctx.WithGasMeter(storetypes.NewInfiniteGasMeter()), errTrigger // it costs the block no gas
	}
	after, err := h.ante(ctx, tx, simulate)
	if err == nil && !after.IsZero() {
		h.anteEvents = after.EventManager().ABCIEvents()
	}
	return after, err
}

func (h *runnerHooks) run(b *swappedBlock) {
	defer func() {
		if cause := recover(); cause != nil { // or BaseApp would, and go on
			b.err = fmt.Errorf("%v", cause)
		}
	}()
	b.begun, b.req.Txs, h.indexed = true, b.entries, h.indexedEvents()
	b.results, b.err = h.runner.Run(context.Background(), nil, b.entries, h.deliver)
}

// listenFirst is called for each block, as RegisterStreamingServices replaces all listeners.
func (h *runnerHooks) listenFirst() {
	manager := h.app.StreamingManager()
	if len(manager.ABCIListeners) > 0 && manager.ABCIListeners[0] == storetypes.ABCIListener(h) {
		return
	}
	manager.ABCIListeners = append([]storetypes.ABCIListener{h}, manager.ABCIListeners...)
	h.app.SetStreamingManager(manager)
}

// ListenFinalizeBlock panics if the runner failed: BaseApp only logs a listener's
// error, and would commit half a block.
func (h *runnerHooks) ListenFinalizeBlock(_ context.Context, _ cmtabci.RequestFinalizeBlock, res cmtabci.ResponseFinalizeBlock) error {
	b := h.block
	if h.block = nil; b == nil {
		return nil
	}
	if b.err != nil {
		panic(fmt.Errorf("fairorder: run block %d: %w", b.req.Height, b.err))
	}
	copy(res.TxResults, b.results)
	return nil
}

// ListenCommit does nothing.
func (*runnerHooks) ListenCommit(context.Context, cmtabci.ResponseCommit, []*storetypes.StoreKVPair) error {
	return nil
}
