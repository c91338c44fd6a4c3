package mempool

import (
	"slices"
	"sync"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
)

// maxStateful is the size of CometBFT's default pool, all of which a stock node
// rechecks. Beyond it, effects last as fees do: while they are in the log's head.
const maxStateful = 5000

// statefulTxs are the transactions that have effects, in the order of admission. A
// later one may need those effects, or be refused for them. So as on a stock node
// each is checked again after every commit, until it has run: however far back in
// the log it is, and also while it is in the queue.
type statefulTxs struct {
	// mu is held while effects are added, and from a commit until they are all
	// back. It is taken before the Mempool's own.
	mu     sync.Mutex
	list   []*statefulTx
	byHash map[txinfo.Hash]*statefulTx
}

type statefulTx struct {
	txinfo.Tx
	// offered is set once a block has offered it.
	offered bool
}

// add returns nil if there is no room.
func (s *statefulTxs) add(tx txinfo.Tx) *statefulTx {
	if s.byHash[tx.Hash] == nil && len(s.list) < maxStateful {
		s.byHash[tx.Hash] = &statefulTx{Tx: tx}
		s.list = append(s.list, s.byHash[tx.Hash])
	}
	return s.byHash[tx.Hash]
}

func (s *statefulTxs) keepOnly(keep func(txinfo.Hash) bool) {
	s.list = slices.DeleteFunc(s.list, func(tx *statefulTx) bool {
		if keep(tx.Hash) {
			return false
		}
		delete(s.byHash, tx.Hash)
		return true
	})
}

// remember keeps the effects of a transaction that has just joined the log.
func (m *Mempool) remember(spent *feeState, tx txinfo.Tx, its effects) {
	m.stateful.add(tx)
	if !m.lacksSequence(tx) {
		spent.addEffects(its)
	}
}

// lacksSequence holds for a transaction that may never run or pay. Its effects do
// not count, or anyone could have a packet refused as relayed at no cost.
func (m *Mempool) lacksSequence(tx txinfo.Tx) bool {
	status, _ := m.log.Status(tx.Hash)
	return status.State == arrivals.Waiting
}

// pendingEffects waits for a recheck that is under way.
func (m *Mempool) pendingEffects() (*feeState, effects) {
	m.stateful.mu.Lock()
	defer m.stateful.mu.Unlock()
	spent := m.state.Load().spent.Load()
	return spent, spent.allEffects()
}

// restoreEffects takes the queue first, since that runs first.
func (r *recheckRound) restoreEffects() {
	r.stateful.keepOnly(func(hash txinfo.Hash) bool {
		_, pending := r.log.Pending(hash)
		return pending || r.v.queuedTxs[hash]
	})
	for _, tx := range r.stateful.list {
		if !r.v.queuedTxs[tx.Hash] {
			continue
		}
		_, decoded, _ := r.chain.Reader.Decode(tx.Body)
		ctx, t := newTrial(r.spent.ctx, r.spent.ctx)
		if _, err := r.runAnte(ctx.WithIsReCheckTx(true), tx.Tx, decoded, ownSequence); err == nil {
			r.spent.keep(t)
			t.effects.applyTo(r.queued.MultiStore())
		}
	}
	for _, tx := range r.stateful.list {
		if _, pending := r.log.Pending(tx.Hash); pending {
			r.drop(tx.Tx, r.recheckStateful(tx))
		}
	}
}

func (r *recheckRound) recheckStateful(tx *statefulTx) error {
	if r.lacksSequence(tx.Tx) {
		if t, err := r.recheck(r.v, r.v.ctx, r.spent.ctx, tx.Tx); !t.readEffects() {
			return err
		}
		return nil // what it needs may be the very sequence that it waits for
	}
	t, err := r.recheck(r.v, r.spent.ctx, r.spent.ctx, tx.Tx)
	switch {
	case err == nil:
		r.spent.keep(t)
	case tx.offered && t.readEffects():
		// Nodes differ on which of two that exclude each other came first. If each
		// kept only its own, neither would ever be due. Execution decides.
		if t, err = r.recheck(r.v, r.spent.ctx, r.queued, tx.Tx); err == nil {
			t.keepFees()
		}
	}
	return err
}
