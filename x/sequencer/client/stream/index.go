package stream

import (
	"context"
	"errors"
	"fmt"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/sequencer/types"
)

var errNotIndexed = errors.New("it is not in its index")

// place looks for one message in a node's index. Nothing that it finds is proven yet.
type place struct {
	node      *rpc.Node
	namespace string
	// text is safe in a query, since the namespace is valid.
	text string
}

func placeOf(node *rpc.Node, namespace string, position uint64) place {
	return place{node: node, namespace: namespace, text: types.Place(namespace, position)}
}

// find returns the message's record, among those of the namespace that came with it.
func (p place) find(ctx context.Context) ([][]byte, error) {
	records, height, err := p.inTransaction(ctx, "")
	switch {
	case err != nil || len(records) > 0:
		return records, err
	case height > 0:
		height, err = p.firstRun(ctx, height)
	default:
		height, err = p.endBlock(ctx)
	}
	if err != nil {
		return nil, err
	}
	return p.inBlock(ctx, height)
}

func (p place) search(ctx context.Context, method, condition string, result any) error {
	query := fmt.Sprintf("%s.%s='%s'%s", types.EventType, types.AttributePlace, p.text, condition)
	return rpc.Retry(ctx, func() error { return p.node.CallJSON(ctx, method, rpc.Params{"query": query, "per_page": "1"}, result) })
}

// inTransaction gives the height 0 if the index has no such transaction.
func (p place) inTransaction(ctx context.Context, condition string) (records [][]byte, height int64, err error) {
	var res struct {
		Txs [1]struct {
			Height int64    `json:"height,string"`
			Result txResult `json:"tx_result"`
		}
	}
	err = p.search(ctx, "tx_search", condition, &res)
	return p.records(res.Txs[0].Result.Events), res.Txs[0].Height, err
}

// firstRun finds where a transaction succeeded that a later block repeated. The
// index then has the failed result in its place, and the height only in its keys.
func (p place) firstRun(ctx context.Context, repeated int64) (int64, error) {
	low, high := int64(1), repeated
	for low < high {
		middle := low + (high-low)/2
		switch _, found, err := p.inTransaction(ctx, fmt.Sprintf(" AND tx.height<=%d", middle)); {
		case err != nil:
			return 0, err
		case found > 0:
			high = middle
		default:
			low = middle + 1
		}
	}
	return high, nil
}

// endBlock finds a message that ran outside any transaction, as a proposal's does.
func (p place) endBlock(ctx context.Context) (int64, error) {
	var res struct {
		Blocks [1]struct {
			Block struct {
				Header struct {
					Height int64 `json:"height,string"`
				}
			}
		}
	}
	err := p.search(ctx, "block_search", "", &res)
	height := res.Blocks[0].Block.Header.Height
	if err == nil && height <= 0 {
		err = errNotIndexed
	}
	return height, err
}

func (p place) inBlock(ctx context.Context, height int64) ([][]byte, error) {
	var res struct {
		Txs    list[txResult] `json:"txs_results"`
		Events list[event]    `json:"finalize_block_events"`
	}
	if err := p.node.CallJSON(ctx, "block_results", rpc.AtHeight(height), &res); err != nil {
		return nil, err
	}
	for _, tx := range res.Txs {
		res.Events = append(res.Events, tx.Events...)
	}
	if records := p.records(res.Events); len(records) > 0 {
		return records, nil
	}
	return nil, fmt.Errorf("it is not in its results of block %d", height)
}
