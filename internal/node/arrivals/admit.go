package arrivals

import (
	"errors"
	"fmt"
	"time"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

// Bounds limit what clients and peers can make a log hold.
type Bounds struct {
	Txs, Bytes             int
	SignerTxs, SignerBytes int
	// The side store takes a newcomer, whose earlier sequence has not arrived,
	// only below these sizes. Such a transaction may never pay.
	SideTxs, SignerSideTxs int
	// WaitBlocks is how long an entry waits for a sequence that is not here.
	WaitBlocks int64
	// IdleBlocks is how long an entry stays on a node that makes no reports, and
	// so has no way to get it ordered.
	IdleBlocks int64
}

// DefaultBounds are those of a node.
func DefaultBounds() Bounds {
	return Bounds{
		Txs: 100_000, Bytes: 256 << 20,
		SignerTxs: 5000, SignerBytes: 32 << 20,
		SideTxs: 20_000, SignerSideTxs: 1024,
		WaitBlocks: 200, IdleBlocks: 10_000,
	}
}

// Why a newcomer is refused.
var (
	ErrFull  = errors.New("try again later")
	ErrRival = errors.New("another pending transaction has its sequence or nonce")
)

// Check says whether Add would refuse a transaction, so that a caller can ask
// before it checks signatures. A rival's body is kept for a while: other nodes
// may have stamped it, and it may become due.
func (l *Log) Check(tx txinfo.Tx) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.check(tx)
}

func (l *Log) check(tx txinfo.Tx) error {
	if len(l.entries) >= l.bounds.Txs || l.bytes+len(tx.Body) > l.bounds.Bytes {
		return fmt.Errorf("it holds %d transactions and %d bytes: %w", len(l.entries), l.bytes, ErrFull)
	}
	for _, slot := range tx.Slots {
		if len(l.at(slot)) > 0 {
			l.history.keep(tx)
			return ErrRival
		}
		if s := l.senders[slot.Signer]; s != nil && (s.txs >= l.bounds.SignerTxs || s.bytes+len(tx.Body) > l.bounds.SignerBytes) {
			return fmt.Errorf("this sender has %d transactions and %d bytes pending: %w", s.txs, s.bytes, ErrFull)
		}
	}
	return nil
}

// Add takes a checked transaction that arrived at the given time.
func (l *Log) Add(chain Chain, tx txinfo.Tx, arrived time.Time) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.entries[tx.Hash] != nil {
		return nil
	}
	if err := l.check(tx); err != nil {
		return err
	}
	e := l.insert(chain, tx)
	e.priced = l.follows(e, (*entry).inLine)
	l.stamp(arrived, e)
	if e.inLine() {
		return nil
	}
	// Half of the bytes stay free for transactions that can run.
	crowded := l.waiting > l.bounds.SideTxs || l.bytes > l.bounds.Bytes/2
	l.eachSender(e, func(s *sender) { crowded = crowded || s.waiting > l.bounds.SignerSideTxs })
	if crowded {
		l.erase(e)
		return fmt.Errorf("its earlier sequence has not arrived, and too many others wait likewise: %w", ErrFull)
	}
	return nil
}

// maxRivals bounds how many offered transactions share one slot.
const maxRivals = 256

// Offered stamps a checked transaction that a committed block offers, even
// beside a rival. Offers may fill a log to twice its bounds, so that a full log
// cannot keep out the entries that would free it. For the same reason, with force
// it goes beyond its signer's window, and then reports that it did.
func (l *Log) Offered(chain Chain, tx txinfo.Tx, force bool) (forced bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	e := l.entries[tx.Hash]
	switch {
	case e == nil:
		if l.overfull(tx) || len(l.at(tx.Slots[0])) >= maxRivals {
			return false
		}
		e = l.insert(chain, tx)
	case e.state == SetAside:
		l.move(e, Waiting)
	default:
		e.misses, e.strikes, e.offered = 0, 0, true
	}
	l.stamp(l.clock.now(), e)
	return force && l.force(e, l.clock.now())
}

// overfull reports whether a transaction would take the log beyond twice its bounds.
func (l *Log) overfull(tx txinfo.Tx) bool {
	return len(l.entries) >= 2*l.bounds.Txs || l.bytes+len(tx.Body) > 2*l.bounds.Bytes
}
