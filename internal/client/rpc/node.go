package rpc

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Status is where a node stands.
type Status struct {
	ChainID    string
	Height     int64
	CatchingUp bool
}

// Status asks the node where it stands.
func (n *Node) Status(ctx context.Context) (Status, error) {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	var res struct {
		NodeInfo struct{ Network string } `json:"node_info"`
		SyncInfo struct {
			Height     int64 `json:"latest_block_height,string"`
			CatchingUp bool  `json:"catching_up"`
		} `json:"sync_info"`
	}
	err := n.CallJSON(ctx, "status", Params{}, &res)
	return Status{res.NodeInfo.Network, res.SyncInfo.Height, res.SyncInfo.CatchingUp}, err
}

// Executed gives the last height whose state the node has committed. It is up
// to one behind Status, which counts a block before running it.
func (n *Node) Executed(ctx context.Context) (int64, error) {
	var res struct {
		Response struct {
			Height int64 `json:"last_block_height,string"`
		}
	}
	err := n.CallJSON(ctx, "abci_info", Params{}, &res)
	return res.Response.Height, err
}

func (n *Node) checkExecuted(ctx context.Context, height int64) error {
	got, err := n.Executed(ctx)
	if err == nil && got < height {
		err = fmt.Errorf("%s has not run block %d yet", n, height)
	}
	return err
}

// AwaitExecuted waits until the node has run a height, through any restart.
func (n *Node) AwaitExecuted(ctx context.Context, height int64, patience time.Duration) error {
	return Until(ctx, patience, func() error { return n.checkExecuted(ctx, height) })
}

// Send hands tx to the node, and returns nil if CheckTx accepted it.
func (n *Node) Send(ctx context.Context, tx []byte) error {
	var res Result
	if err := n.CallJSON(ctx, "broadcast_tx_sync", Params{"tx": tx}, &res); err != nil {
		return err
	}
	return res.Err()
}

// IsDuplicate reports whether Send failed because the node had the transaction.
func IsDuplicate(err error) bool {
	return err != nil && (strings.Contains(err.Error(), "tx already exists in cache") || strings.Contains(err.Error(), "tx already seen"))
}

// Result is the outcome of checking or running a transaction.
type Result struct {
	Code      uint32
	Codespace string
	Log       string
}

// Err is nil for a success.
func (r Result) Err() error {
	if r.Code == 0 {
		return nil
	}
	return Failure(r)
}

// Failure is the chain's own refusal of a transaction or query.
type Failure Result

func (f Failure) Error() string { return fmt.Sprintf("%s (code %d)", f.Log, f.Code) }

// Block is a committed block.
type Block struct {
	Height int64
	Hash   string
	// AppHash is the state that the block before this one left.
	AppHash  string
	Proposer string // a consensus address, in hex
	Txs      [][]byte
}

// Block fetches the block at a height.
func (n *Node) Block(ctx context.Context, height int64) (Block, error) {
	var res struct {
		ID    struct{ Hash string } `json:"block_id"`
		Block struct {
			Header struct {
				AppHash  string `json:"app_hash"`
				Proposer string `json:"proposer_address"`
			}
			Data struct{ Txs [][]byte }
		}
	}
	err := n.CallJSON(ctx, "block", AtHeight(height), &res)
	return Block{height, res.ID.Hash, res.Block.Header.AppHash, res.Block.Header.Proposer, res.Block.Data.Txs}, err
}

// Results fetches the outcome of each entry of a block that the node has run.
func (n *Node) Results(ctx context.Context, height int64) ([]Result, error) {
	var res struct {
		Txs []Result `json:"txs_results"`
	}
	err := n.CallJSON(ctx, "block_results", AtHeight(height), &res)
	return res.Txs, err
}

// AtHeight is the parameters of a call about one height.
func AtHeight(height int64) Params { return Params{"height": strconv.FormatInt(height, 10)} }
