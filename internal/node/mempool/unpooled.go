package mempool

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"sync"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

var errNotPooled = errors.New("CometBFT's mempool does not hold it: it was only checked, or the pool was full")

// unpooledTxs are those that CheckTx admitted under flood, and that CometBFT has
// not rechecked yet. The check_tx RPC looks like any other call, but leaves
// nothing in the pool. So what the pool does not recheck was never sent.
type unpooledTxs struct {
	mu sync.Mutex
	// admitted gives the height that was committed then.
	admitted map[txinfo.Hash]int64
}

func (u *unpooledTxs) add(hash txinfo.Hash, height int64) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.admitted[hash] = height
}

// renew allows for a transaction that was checked first, and is now really sent.
func (u *unpooledTxs) renew(hash txinfo.Hash, height int64) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if _, ok := u.admitted[hash]; ok {
		u.admitted[hash] = height
	}
}

func (u *unpooledTxs) remove(hash txinfo.Hash) {
	u.mu.Lock()
	defer u.mu.Unlock()
	delete(u.admitted, hash)
}

func (u *unpooledTxs) all() []txinfo.Hash {
	u.mu.Lock()
	defer u.mu.Unlock()
	return slices.Collect(maps.Keys(u.admitted))
}

// before lists those of the hashes that were admitted before a height was committed, in a fixed order.
func (u *unpooledTxs) before(height int64, hashes []txinfo.Hash) (old []txinfo.Hash) {
	u.mu.Lock()
	defer u.mu.Unlock()
	for _, hash := range hashes {
		if admitted, ok := u.admitted[hash]; ok && admitted < height {
			old = append(old, hash)
		}
	}
	slices.SortFunc(old, func(a, b txinfo.Hash) int { return bytes.Compare(a[:], b[:]) })
	return old
}

func (m *Mempool) dropUnpooled(hashes []txinfo.Hash) {
	for _, hash := range hashes {
		m.unpooled.remove(hash)
		m.log.Drop(hash, errNotPooled)
	}
}
