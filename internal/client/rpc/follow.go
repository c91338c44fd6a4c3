package rpc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"
)

// pollInterval bounds how late a block is noticed.
const pollInterval = 25 * time.Millisecond

// Follow calls visit with each block from a height on, once and in order, until
// visit returns false or ctx ends. It moves to the next node when one is down
// or has nothing new for a while, as behind a partition.
func (c *Client) Follow(ctx context.Context, from int64, visit func(Block) bool) error {
	const stalled = 2 * time.Second
	source, since := 0, time.Now()
	for {
		node := c.Nodes[source%len(c.Nodes)]
		status, err := node.Status(ctx)
		for ; err == nil && from <= status.Height; from++ {
			var block Block
			if block, err = node.Block(ctx, from); err != nil {
				break
			}
			if !visit(block) {
				return nil
			}
			since = time.Now()
		}
		if err != nil || time.Since(since) > stalled {
			source, since = source+1, time.Now()
		}
		select {
		case <-time.After(pollInterval):
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// Place is where a transaction stands in the chain.
type Place struct {
	Height int64 `json:"height"`
	Index  int   `json:"index"`
}

// Compare is negative if p runs ahead of q.
func (p Place) Compare(q Place) int {
	return cmp.Or(cmp.Compare(p.Height, q.Height), cmp.Compare(p.Index, q.Index))
}

// Outcomes fetches results by place, one block at a time.
type Outcomes struct {
	client *Client
	blocks map[int64][]Result
}

// Outcomes returns an empty cache of results.
func (c *Client) Outcomes() *Outcomes { return &Outcomes{c, map[int64][]Result{}} }

// At gives the result of the transaction at p.
func (o *Outcomes) At(ctx context.Context, p Place) (Result, error) {
	if _, ok := o.blocks[p.Height]; !ok {
		results, err := o.client.Results(ctx, p.Height)
		if err != nil {
			return Result{}, err
		}
		o.blocks[p.Height] = results
	}
	if p.Index >= len(o.blocks[p.Height]) {
		return Result{}, fmt.Errorf("block %d has no result for entry %d", p.Height, p.Index)
	}
	return o.blocks[p.Height][p.Index], nil
}

// Run sends txs to one node, and returns once each has succeeded and the nodes
// have run the last of their blocks.
func (c *Client) Run(ctx context.Context, txs ...[]byte) error {
	height, err := c.Height(ctx)
	if err != nil {
		return err
	}
	waiting := map[Hash]bool{}
	for _, tx := range txs {
		if err := c.Send(ctx, 0, tx); err != nil {
			return err
		}
		waiting[HashOf(tx)] = true
	}
	places, err := c.await(ctx, height+1, waiting)
	if err != nil {
		return err
	}
	outcomes := c.Outcomes()
	for _, place := range places {
		result, err := outcomes.At(ctx, place)
		if err = cmp.Or(err, result.Err()); err != nil {
			return err
		}
		height = place.Height
	}
	c.settle(ctx, height)
	return nil
}

// Send hands tx to the node with that index, or to the next one that answers.
func (c *Client) Send(ctx context.Context, first int, tx []byte) (err error) {
	for i := range c.Nodes {
		err = c.Nodes[(first+i)%len(c.Nodes)].Send(ctx, tx)
		// A node that died in mid-call may have passed the transaction on.
		if i > 0 && IsDuplicate(err) {
			return nil
		}
		if !errors.Is(err, ErrUnreachable) || ctx.Err() != nil {
			break
		}
	}
	return err
}

func (c *Client) await(ctx context.Context, from int64, waiting map[Hash]bool) (places []Place, err error) {
	const patience = 2 * time.Minute
	ctx, cancel := context.WithTimeoutCause(ctx, patience,
		fmt.Errorf("a transaction was not in a block after %s: check that over two thirds of the stake is running and linked", patience))
	defer cancel()
	err = c.Follow(ctx, from, func(b Block) bool {
		for i, tx := range b.Txs {
			if hash := HashOf(tx); waiting[hash] {
				delete(waiting, hash)
				places = append(places, Place{b.Height, i})
			}
		}
		return len(waiting) > 0
	})
	return places, err
}

// settle gives the nodes a moment to run a height, so that whichever is asked
// next knows of it. One that is down or far behind is not waited for.
func (c *Client) settle(ctx context.Context, height int64) {
	var nodes sync.WaitGroup
	for _, n := range c.Nodes {
		nodes.Go(func() {
			if _, err := n.Status(ctx); err == nil {
				_ = n.AwaitExecuted(ctx, height, 10*time.Second)
			}
		})
	}
	nodes.Wait()
}
