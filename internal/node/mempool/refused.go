package mempool

import (
	"errors"
	"sync"

	"github.com/hashicorp/golang-lru/v2/simplelru"

	errorsmod "cosmossdk.io/errors"

	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	maxRefusedTxs   = 8192
	maxRefusedBytes = 16 << 20
	// Each commit tries so many, in turn, and each of them for so many commits.
	retriesPerCommit = 256
	maxRetries       = 20
)

// refusedTxs keeps what peers sent and this node could not take yet. The peer may
// be a block ahead, and CometBFT sends a transaction once.
type refusedTxs struct {
	mu    sync.Mutex
	txs   *simplelru.LRU[txinfo.Hash, refusedTx]
	bytes int
}

type refusedTx struct {
	body  []byte
	tries int
}

func newRefusedTxs() *refusedTxs {
	r := new(refusedTxs)
	// NewLRU fails only for a size below one.
	r.txs, _ = simplelru.NewLRU(maxRefusedTxs, func(_ txinfo.Hash, tx refusedTx) { r.bytes -= len(tx.body) })
	return r
}

// mayPass reports whether a later block could undo a refusal.
func mayPass(err error) bool {
	return err != nil && !errorsmod.IsOf(err, sdkerrors.ErrTxDecode, sdkerrors.ErrWrongSequence, sdkerrors.ErrUnauthorized,
		sdkerrors.ErrTxTimeoutHeight, sdkerrors.ErrTxTimeout, sdkerrors.ErrTxInMempoolCache, sdkerrors.ErrTxTooLarge, sdkerrors.ErrOutOfGas, sdkerrors.ErrPanic)
}

func (r *refusedTxs) add(tx refusedTx) {
	r.mu.Lock()
	defer r.mu.Unlock()
	hash := txinfo.Sum(tx.body)
	if r.txs.Contains(hash) {
		return
	}
	r.txs.Add(hash, tx)
	for r.bytes += len(tx.body); r.bytes > maxRefusedBytes; {
		r.txs.RemoveOldest()
	}
}

func (r *refusedTxs) next() (txs []refusedTx) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.txs.Len() > 0 && len(txs) < retriesPerCommit {
		_, tx, _ := r.txs.RemoveOldest()
		txs = append(txs, tx)
	}
	return txs
}

// retryRefused tries again after a commit. A full log costs a transaction no try.
func (m *Mempool) retryRefused() {
	for _, tx := range m.refused.next() {
		err := (&admission{Mempool: m, from: fromPeer}).run(tx.body)
		if !errors.Is(err, types.ErrLogFull) {
			tx.tries++
		}
		if mayPass(err) && tx.tries < maxRetries {
			m.refused.add(tx)
		}
	}
}
