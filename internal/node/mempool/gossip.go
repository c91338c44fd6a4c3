package mempool

import (
	"bytes"
	"errors"
	"time"

	cmtabci "github.com/cometbft/cometbft/abci/types"

	errorsmod "cosmossdk.io/errors"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

const (
	// maxOutbox only matters on a node that never gossips, such as one still syncing.
	maxOutbox   = 200_000
	maxReapWait = 250 * time.Millisecond

	// At every repeatBlocks-th height, the oldest of what has been pending for so
	// long is gossiped again, up to these bounds.
	repeatBlocks = 8
	repeatTxs    = 2048
	repeatBytes  = 1 << 20
)

// outbox lists what has been admitted and not yet handed to CometBFT's app
// mempool, which sends each transaction once.
type outbox struct {
	hashes []txinfo.Hash
	// filled has an item if hashes may have any. It is nil in a simulation, which never waits.
	filled chan struct{}
}

func (o *outbox) push(hash txinfo.Hash) {
	if o.hashes = append(o.hashes, hash); len(o.hashes) > maxOutbox {
		o.hashes = o.hashes[1:]
	}
	o.signal()
}

func (o *outbox) signal() {
	select {
	case o.filled <- struct{}{}:
	default:
	}
}

// await holds CometBFT's poll open, so that a transaction leaves as soon as it is
// admitted. It needs no lock.
func (o *outbox) await() {
	if o.filled == nil {
		return
	}
	select {
	case <-o.filled:
	case <-time.After(maxReapWait):
	}
}

// announce has a transaction gossiped, under the lock.
func (m *Mempool) announce(hash txinfo.Hash) {
	if m.config.Gossips {
		m.outbox.push(hash)
	}
}

// repeat gossips again what lingers. CometBFT sends only to the peers of the
// moment, so a node that was cut off, and is no validator, would otherwise keep
// its clients' transactions to itself. Peers that have them skip them by hash.
func (m *Mempool) repeat(height int64) {
	if !m.config.Gossips || height%repeatBlocks != 0 {
		return
	}
	bytesLeft := repeatBytes
	for _, a := range m.log.Oldest(repeatTxs, nil) {
		if a.Height > height-repeatBlocks || bytesLeft <= 0 {
			return
		}
		m.outbox.push(a.Hash)
		bytesLeft -= len(a.Body)
	}
}

// InsertTx takes a peer's transaction under the app mempool.
func (m *Mempool) InsertTx(req *cmtabci.RequestInsertTx) (*cmtabci.ResponseInsertTx, error) {
	if !m.config.Gossips {
		return nil, errors.New(`fairorder: CometBFT's mempool type is "app", but Config.Options does not say so; pass the server's own options`)
	}
	defer m.throttle.peer()()
	err := (&admission{Mempool: m, from: fromPeer}).run(req.Tx)
	_, code, _ := errorsmod.ABCIInfo(err, false)
	if mayPass(err) {
		// The code has CometBFT forget it, so that a client or a peer can send it again.
		code = cmtabci.CodeTypeRetry
		m.refused.add(refusedTx{body: bytes.Clone(req.Tx)})
	}
	return &cmtabci.ResponseInsertTx{Code: code}, nil
}

// ReapTxs hands over what to gossip. Zero limits mean none.
func (m *Mempool) ReapTxs(req *cmtabci.RequestReapTxs) (*cmtabci.ResponseReapTxs, error) {
	m.outbox.await()
	m.mu.Lock()
	defer m.mu.Unlock()
	res := new(cmtabci.ResponseReapTxs)
	var size, gas uint64
	for o := &m.outbox; len(o.hashes) > 0; o.hashes = o.hashes[1:] {
		tx, pending := m.log.Pending(o.hashes[0])
		if !pending {
			continue
		}
		size, gas = size+uint64(len(tx.Body)), gas+tx.Gas
		if len(res.Txs) > 0 && (req.MaxBytes > 0 && size > req.MaxBytes || req.MaxGas > 0 && gas > req.MaxGas) {
			o.signal()
			break
		}
		res.Txs = append(res.Txs, tx.Body)
	}
	return res, nil
}
