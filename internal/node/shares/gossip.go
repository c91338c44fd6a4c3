package shares

import (
	"errors"
	"maps"
	"slices"

	cmtabci "github.com/cometbft/cometbft/abci/types"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/node/metrics"
	"github.com/fairorder/fairchain/internal/node/panics"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Work is counted in points decoded. Once bad messages have wasted maxWaste at one
// height, about 250 ms, the node takes no more until the next: the votes bring the same shares.
const (
	maxWaste    = 4096
	pairingWork = 16
)

var (
	errBad  = errors.New("the shares are not the key's for this batch")
	errBusy = errors.New("no room for more shares at this height")
)

// Insert takes a peer's share message, and returns InsertTx's code for it. The
// check runs on the caller's goroutine, so a peer that floods slows only itself.
func (p *Pool) Insert(gossiped []byte) uint32 {
	switch err := p.insert(gossiped); {
	case err == nil:
		return cmtabci.CodeTypeOK
	case errors.Is(err, errBusy):
		return cmtabci.CodeTypeRetry
	}
	return types.ErrRefused.ABCICode()
}

func (p *Pool) insert(m message) (err error) {
	defer panics.Recover(p.config.Logger, &err)
	if !IsMessage(m) || len(m.shares()) > state.MaxShareBytes {
		return errBad
	}
	work := pairingWork + len(m)/curve.G1Bytes
	b, err := p.reserve(m, work)
	if b == nil {
		return err
	}
	if !b.collection.Add(m.shares()) {
		metrics.Rejected("shares")
		return errBad
	}
	p.send(b, m)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.wasteLeft = min(p.wasteLeft+work, maxWaste)
	return nil
}

// reserve returns the batch that wants a message checked now, if there is one,
// and counts the work as wasted until the message proves good.
func (p *Pool) reserve(m message, work int) (*batch, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if m.round() > uint64(p.height) {
		if !p.early.add(m) {
			return nil, errBusy
		}
		return nil, nil
	}
	for _, b := range p.batches {
		if !p.gossips || b.round != m.round() || !b.collection.Wants(m.shares()) {
			continue
		}
		if p.wasteLeft <= 0 {
			return nil, errBusy
		}
		p.wasteLeft -= work
		return b, nil
	}
	return nil, nil
}

// send queues a good message. Each that is relayed has brought a new share, so
// a batch has about a threshold of them at most, and every peer gets enough.
func (p *Pool) send(b *batch, m message) {
	p.mu.Lock()
	most := p.config.MaxMessageBytes
	sends := p.gossips && (most == 0 || len(m) <= most)
	if sends {
		b.outbox = append(b.outbox, m)
	}
	p.mu.Unlock()
	if sends {
		p.config.Wake()
	}
}

// Reap hands over what to gossip, oldest batch first.
func (p *Pool) Reap() (messages [][]byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, number := range slices.Sorted(maps.Keys(p.batches)) {
		b := p.batches[number]
		messages, b.outbox = append(messages, b.outbox...), nil
	}
	return messages
}
