package proven

import (
	"bytes"
	"context"
	"fmt"

	abci "github.com/cometbft/cometbft/abci/types"
	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

// blocksKept is how many blocks' results are remembered.
const blocksKept = 16

// Result is the part of a transaction's result that headers commit to.
type Result struct {
	Index uint32
	Code  uint32
}

// Result proves that a transaction ran at a recent height, and how it ended.
// That takes the header after it, so it fails until the next block.
func (c *Chain) Result(ctx context.Context, n *Node, height int64, hash rpc.Hash) (Result, error) {
	results, ok := c.results.Get(height)
	if !ok {
		if _, err := c.Newest(ctx); err != nil {
			return Result{}, err
		}
		if err := blame(n, func() (err error) { results, err = c.fetchResults(ctx, n, height); return err }); err != nil {
			return Result{}, err
		}
		c.results.Add(height, results)
	}
	result, ok := results[hash]
	if !ok {
		return Result{}, Forged("%s says that block %d holds %s, and it does not", n.RPC, height, hash)
	}
	return result, nil
}

func (c *Chain) fetchResults(ctx context.Context, n *Node, height int64) (map[rpc.Hash]Result, error) {
	next, err := c.header(ctx, n, height+1)
	if err != nil {
		return nil, err
	}
	header, err := c.header(ctx, n, height)
	if err != nil {
		return nil, err
	}
	block, err := n.Block(ctx, header)
	if err != nil {
		return nil, err
	}
	var res struct {
		Txs []*abci.ExecTxResult `json:"txs_results"`
	}
	if err := n.call(ctx, "block_results", rpc.AtHeight(height), &res); err != nil {
		return nil, fmt.Errorf("proving a result needs block_results: %w", err)
	}
	if len(res.Txs) != len(block.Txs) || !bytes.Equal(cmttypes.NewResults(res.Txs).Hash(), next.LastResultsHash) {
		return nil, Forged("its results of block %d are not those that the next header commits to", height)
	}
	results := make(map[rpc.Hash]Result, len(res.Txs))
	for i, tx := range block.Txs {
		results[rpc.HashOf(tx)] = Result{Index: uint32(i), Code: res.Txs[i].Code}
	}
	return results, nil
}
