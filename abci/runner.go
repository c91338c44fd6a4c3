package abci

import (
	"context"
	"slices"

	cmtabci "github.com/cometbft/cometbft/abci/types"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
)

// runner gives the envelope its result, and leaves the rest to the application's runner.
type runner struct{ *Node }

func (n runner) Run(ctx context.Context, ms storetypes.MultiStore, txs [][]byte, deliver sdk.DeliverTxFunc) ([]*cmtabci.ExecTxResult, error) {
	r := n.running
	if r == nil {
		panic("fairorder: the PreBlocker was replaced; call abci.Install after SetPreBlocker")
	}
	var results []*cmtabci.ExecTxResult
	first, ends := r.layout()
	runTo := func(end int) error {
		from := first + len(results)
		if from == end {
			return nil
		}
		part, err := n.config.TxRunner.Run(ctx, ms, txs[from:end],
			func(tx []byte, decoded sdk.Tx, ms storetypes.MultiStore, index int, cache map[string]any) *cmtabci.ExecTxResult {
				return deliver(tx, decoded, ms, from+index, cache)
			})
		results = append(results, part...)
		return err
	}
	if store := n.parts().Chain.Store; len(store.OnBatchEnd) > 0 {
		for _, end := range ends {
			if err := runTo(first + end.After); err != nil {
				return nil, err
			}
			store.EndBatch(r.ctx, end.Batch)
		}
	}
	if err := runTo(len(txs)); err != nil {
		return nil, err
	}
	n.planning.Lock()
	defer n.planning.Unlock()
	return r.finish(results)
}

// layout gives the index of the first transaction, and where batches end.
func (r *running) layout() (first int, ends []block.BatchEnd) {
	switch {
	case r.plan != nil:
		return 1, r.plan.BatchEnds()
	case len(r.req.Txs) > 0:
		return 0, []block.BatchEnd{{Batch: r.req.Height, After: len(r.req.Txs)}}
	}
	return 0, nil
}

// finish stores the queue, and adds the envelope's result.
func (r *running) finish(results []*cmtabci.ExecTxResult) ([]*cmtabci.ExecTxResult, error) {
	if r.plan != nil {
		r.results = slices.Clone(results)
		if err := r.plan.Finish(r.ctx, r.queue, results); err != nil {
			return nil, err
		}
	}
	// Clients that miss block events still see a transaction's, so they go here.
	events := sdk.MarkEventsToIndex(r.ctx.EventManager().ABCIEvents(), nil)
	if r.plan != nil {
		return slices.Insert(results, 0, &cmtabci.ExecTxResult{Events: events}), nil
	}
	// With no envelope, the hooks' events join those of the last transaction.
	if len(events) > 0 {
		last := results[len(results)-1]
		last.Events = append(last.Events, events...)
	}
	return results, nil
}
