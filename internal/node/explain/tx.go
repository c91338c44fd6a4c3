package explain

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// follow finds a transaction by either hash, and then the block that ordered it.
func (s *Service) follow(ctx context.Context, hash txinfo.Hash) (*types.ExplainTxResponse, error) {
	latest, err := s.stateAfter(s.app.LastBlockHeight())
	if err != nil {
		return nil, err
	}
	queue, err := s.chain.Store.Queue(latest)
	if err != nil {
		return nil, err
	}
	f := &finder{Service: s, ctx: ctx, height: latest.BlockHeight() - 1, queue: queue}
	t, err := f.find(hash)
	if err != nil {
		return nil, err
	}
	if t == nil {
		return nil, status.Errorf(codes.NotFound, "this node knows no transaction %s: it may not have arrived, and a sealed one is known only by its carrier's hash until it opens", txinfo.Hex(hash))
	}
	return &t.ExplainTxResponse, s.addOrdering(ctx, t)
}

// trace is an answer in the making.
type trace struct {
	types.ExplainTxResponse
	// orderedAt is the height whose order placed it, if that is known.
	orderedAt int64
	carrier   bool
}

// finder looks for transactions as of one committed height.
type finder struct {
	*Service
	ctx    context.Context
	height int64
	queue  state.Queue
}

// find returns nil for a hash that the node does not know. Only a success is
// final: a transaction that failed or was dropped can be sent again.
func (f *finder) find(hash txinfo.Hash) (*trace, error) {
	if t := f.inQueue(hash); t != nil {
		return t, nil
	}
	known, _ := f.log.Status(hash)
	ran := f.inBlock(hash, known)
	switch {
	case ran != nil && ran.Code == 0 && ran.carrier:
		return f.opened(hash, ran.Height)
	case ran != nil && ran.Code == 0:
		return ran, nil
	}
	if t := f.inLog(hash, known); t != nil {
		return t, nil
	}
	if ran == nil {
		if sealedAt, err := f.lightSealedAt(hash, known); err != nil {
			return nil, err
		} else if sealedAt > 0 {
			return f.opened(hash, sealedAt)
		}
	}
	drop, err := f.inDrops("tx_hash", hash)
	if drop != nil && (ran == nil || drop.Height > ran.Height) {
		return drop, nil
	}
	if ran == nil && known.State == arrivals.Dropped {
		return &trace{ExplainTxResponse: types.ExplainTxResponse{Hash: txinfo.Hex(hash), Status: dropped, Reason: clip(known.Reason), Height: known.Height}}, nil
	}
	return ran, err
}

func (f *finder) inQueue(hash txinfo.Hash) *trace {
	look := func(entries []types.Entry, status, reason string, height int64) *trace {
		i := slices.IndexFunc(entries, func(e types.Entry) bool { return holds(e, hash) })
		if i < 0 {
			return nil
		}
		t := &trace{orderedAt: height}
		t.Status, t.Reason, t.Height, t.CarrierHash = status, reason, height, fmt.Sprintf("%X", entries[i].CarrierHash)
		if len(entries[i].Body) > 0 {
			t.Hash = txinfo.Hex(txinfo.Sum(entries[i].Body))
		}
		return t
	}
	if t := look(f.queue.Held, held, "its batch has opened, but its signer has an earlier sequence outstanding", 0); t != nil {
		return t
	}
	if t := look(f.queue.Open, queued, "its batch has opened, and it waits for room in a block", 0); t != nil {
		return t
	}
	for i, batch := range f.queue.Shut {
		reason := fmt.Sprintf("its batch is number %d in the queue, and waits for the validators' shares", i+1)
		if t := look(batch.Entries, queued, reason, batch.Height); t != nil {
			return t
		}
	}
	return nil
}

func holds(e types.Entry, hash txinfo.Hash) bool {
	return bytes.Equal(e.CarrierHash, hash[:]) || len(e.Body) > 0 && txinfo.Sum(e.Body) == hash
}

// inBlock finds the last run of a transaction. The log covers the moment before
// the index has a block, and a node that keeps no index.
func (f *finder) inBlock(hash txinfo.Hash, known arrivals.Status) *trace {
	t := &trace{ExplainTxResponse: types.ExplainTxResponse{Hash: txinfo.Hex(hash), Status: run}}
	if res, err := f.comet.Tx(f.ctx, hash[:], false); err == nil && (known.State != arrivals.Ran || res.Height >= known.Height) {
		t.Height, t.Index, t.Code, t.carrier = res.Height, res.Index, res.TxResult.Code, f.chain.Reader.Read(res.Tx).Carrier
		if t.Code != 0 {
			t.Reason = whyFailed(res.TxResult.Log)
		}
		return t
	}
	height := f.height
	if known.State == arrivals.Ran {
		height = known.Height
	}
	row := f.rowAt(height, func(row types.ExplainedTx) bool { return row.Hash == t.Hash && row.Index >= 0 })
	if row == nil {
		return nil
	}
	t.Height, t.Index, t.Code, t.carrier = height, uint32(row.Index), row.Code, row.Carrier
	if t.Code != 0 {
		t.Reason = row.Reason
	}
	return t
}

func (f *finder) rowAt(height int64, match func(types.ExplainedTx) bool) *types.ExplainedTx {
	if b, err := f.explained(f.ctx, height); err == nil {
		if i := slices.IndexFunc(b.Transactions, match); i >= 0 {
			return &b.Transactions[i]
		}
	}
	return nil
}

func (f *finder) inLog(hash txinfo.Hash, known arrivals.Status) *trace {
	t := &trace{ExplainTxResponse: types.ExplainTxResponse{Hash: txinfo.Hex(hash), Height: known.Height}}
	if t.Status, t.Reason = known.Describe(); t.Status == "" || known.State == arrivals.Queued {
		return nil
	}
	if known.State == arrivals.Stamped {
		t.StampMs, t.orderedAt = known.StampMs, f.height
	}
	if known.Held {
		t.Height = f.height
	}
	if tx, ok := f.log.Pending(hash); ok && tx.Carrier {
		t.Hash, t.CarrierHash = "", t.Hash
	}
	return t
}
