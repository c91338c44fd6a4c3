package mempool

import (
	"sync"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// The bounds on what is kept decoded between two commits.
const (
	maxDecodedTxs   = 8192
	maxDecodedBytes = 4 << 20 // of bodies
)

// decodedTxs spares the recheck decoding a transaction after every commit, which
// is a third of its work. What one recheck does not ask for is let go at the next.
type decodedTxs struct {
	mu         sync.Mutex
	last, next map[txinfo.Hash]sdk.Tx
	nextBytes  int
}

// put keeps a transaction for the next recheck. The caller must be done with it.
func (d *decodedTxs) put(tx txinfo.Tx, decoded sdk.Tx) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if decoded == nil || len(d.next) >= maxDecodedTxs || d.nextBytes+len(tx.Body) > maxDecodedBytes {
		return
	}
	if d.next == nil {
		d.next = map[txinfo.Hash]sdk.Tx{}
	}
	d.next[tx.Hash], d.nextBytes = decoded, d.nextBytes+len(tx.Body)
}

// rotate comes before each commit's recheck.
func (d *decodedTxs) rotate() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.last, d.next, d.nextBytes = d.next, nil, 0
}

// get is for the recheck alone, since a decoded transaction is not safe for concurrent use.
func (d *decodedTxs) get(reader *txinfo.Reader, tx txinfo.Tx) sdk.Tx {
	d.mu.Lock()
	decoded := d.last[tx.Hash]
	d.mu.Unlock()
	if decoded == nil {
		_, decoded, _ = reader.Decode(tx.Body)
	}
	d.put(tx, decoded)
	return decoded
}
