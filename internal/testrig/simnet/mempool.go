package simnet

import (
	"errors"
	"fmt"
	"slices"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// What CometBFT answers without asking the app.
var (
	ErrStopped  = errors.New("the node is stopped")
	ErrSeen     = errors.New("the mempool has seen this transaction")
	ErrPoolFull = errors.New("the mempool is full")
	ErrTooLarge = errors.New("the transaction cannot fit a block")
)

// Refusal is the app's answer to a transaction that it does not take.
type Refusal struct {
	Codespace string
	Code      uint32
	Log       string
}

func (r *Refusal) Error() string { return fmt.Sprintf("%s code %d: %s", r.Codespace, r.Code, r.Log) }

// pool is CometBFT's mempool. The app mempool has only the cache.
type pool struct {
	txs  []pooled
	seen map[txinfo.Hash]bool
}

type pooled struct {
	body []byte
	hash txinfo.Hash
	gas  int64
}

// Submit hands the node a transaction, as a client does.
func (n *Node) Submit(tx []byte) error {
	hash, flood := txinfo.Sum(tx), !n.net.config.AppMempool
	switch {
	case n.App == nil:
		return ErrStopped
	case flood && len(n.pool.txs) >= n.net.config.PoolTxs:
		return ErrPoolFull
	case flood && Size(tx) > n.net.MaxTxBytes():
		return ErrTooLarge
	case n.pool.seen[hash]:
		return ErrSeen
	}
	res, err := n.App.CheckTx(&abci.RequestCheckTx{Tx: tx})
	n.must(err, "CheckTx")
	if !res.IsOK() {
		return &Refusal{res.Codespace, res.Code, res.Log}
	}
	if most := n.net.state.ConsensusParams.Block.MaxGas; flood && most >= 0 && res.GasWanted > most {
		return ErrTooLarge
	}
	n.pool.seen[hash] = true
	if flood {
		n.pool.txs = append(n.pool.txs, pooled{tx, hash, res.GasWanted})
	}
	n.gossip(tx)
	return nil
}

// Receive hands the node a transaction, as a peer does.
func (n *Node) Receive(tx []byte) error {
	if n.App == nil || !n.net.config.AppMempool {
		return n.Submit(tx)
	}
	hash := txinfo.Sum(tx)
	if n.pool.seen[hash] {
		return ErrSeen
	}
	res, err := n.App.InsertTx(&abci.RequestInsertTx{Tx: tx})
	n.must(err, "InsertTx")
	n.pool.seen[hash] = res.Code != abci.CodeTypeRetry
	if res.Code != abci.CodeTypeOK {
		return &Refusal{Code: res.Code}
	}
	n.gossip(tx)
	return nil
}

func (n *Node) gossip(admitted []byte) {
	txs := [][]byte{admitted}
	if n.net.config.AppMempool {
		res, err := n.App.ReapTxs(&abci.RequestReapTxs{})
		n.must(err, "ReapTxs")
		txs = res.Txs
	}
	for _, tx := range txs {
		if n.net.Gossip != nil {
			n.net.Gossip(n, tx)
		}
	}
}

// Send lets a millisecond pass, and submits a transaction to the given nodes or
// else to all that run. Each must accept it. It returns the transaction.
func (net *Network) Send(tx []byte, to ...*Node) []byte {
	net.t.Helper()
	net.Advance(time.Millisecond)
	for _, n := range net.Nodes {
		if slices.Contains(to, n) || len(to) == 0 && n.App != nil {
			n.must(n.Submit(tx), "submit")
		}
	}
	return tx
}

// Pool lists the flood pool.
func (n *Node) Pool() (txs [][]byte) { return n.reap(1<<62, -1) }

func (n *Node) reap(bytesLeft, gasLeft int64) (txs [][]byte) {
	limited := gasLeft >= 0
	for _, tx := range n.pool.txs {
		if bytesLeft, gasLeft = bytesLeft-Size(tx.body), gasLeft-tx.gas; bytesLeft < 0 || limited && gasLeft < 0 {
			break
		}
		txs = append(txs, tx.body)
	}
	return txs
}

// updatePool takes out what a block ran, and rechecks the rest.
func (n *Node) updatePool(b *Block) {
	if n.net.config.AppMempool {
		n.gossip(nil) // CometBFT polls, and a commit can give it something to send
		return
	}
	ran := map[txinfo.Hash]bool{}
	for i, tx := range b.Txs {
		hash := txinfo.Sum(tx)
		ran[hash], n.pool.seen[hash] = true, b.Result.TxResults[i].IsOK()
	}
	n.pool.txs = slices.DeleteFunc(n.pool.txs, func(tx pooled) bool {
		if ran[tx.hash] {
			return true
		}
		res, err := n.App.CheckTx(&abci.RequestCheckTx{Tx: tx.body, Type: abci.CheckTxType_Recheck})
		n.must(err, "recheck")
		most := n.net.state.ConsensusParams.Block.MaxGas
		n.pool.seen[tx.hash] = res.IsOK() && (most < 0 || res.GasWanted <= most)
		return !n.pool.seen[tx.hash]
	})
}

// Size is what entries count towards MaxTxBytes.
func Size(txs ...[]byte) int64 { return cmttypes.ComputeProtoSizeForTxs(cmttypes.ToTxs(txs)) }
