package explain

import (
	"github.com/cosmos/gogoproto/proto"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// opened follows a carrier that joined the queue at a height, and has left it.
func (f *finder) opened(carrier txinfo.Hash, sealedAt int64) (*trace, error) {
	t, err := f.inDrops("carrier_hash", carrier)
	if t == nil && err == nil {
		t, err = f.innerRun(carrier)
	}
	if err != nil {
		return nil, err
	}
	if t == nil {
		return nil, status.Errorf(codes.NotFound, "the carrier was taken in block %d and has been opened, but this node's index does not say to what: ask by the inner hash, or ask a node that indexes transactions", sealedAt)
	}
	t.CarrierHash, t.orderedAt = txinfo.Hex(carrier), sealedAt
	return t, nil
}

// lightSealedAt is the height at which a light carrier joined the queue, or zero.
func (f *finder) lightSealedAt(carrier txinfo.Hash, known arrivals.Status) (int64, error) {
	if known.State == arrivals.Queued && known.Light {
		return known.Height, nil
	}
	_, height, err := typedEvent[*types.EventSealed](f, "carrier_hash", carrier)
	return height, err
}

func (f *finder) innerRun(carrier txinfo.Hash) (*trace, error) {
	event, _, err := typedEvent[*types.EventOpened](f, "carrier_hash", carrier)
	inner := event.GetTxHash()
	if event == nil { // the index may lack the latest block
		if row := f.rowAt(f.height, func(row types.ExplainedTx) bool { return row.CarrierHash == txinfo.Hex(carrier) }); row != nil {
			inner = row.Hash
		}
	}
	hash, ok := parseHash(inner)
	if !ok {
		return nil, err
	}
	known, _ := f.log.Status(hash)
	return f.inBlock(hash, known), nil
}

// inDrops finds the last block that dropped a transaction, by either hash.
func (f *finder) inDrops(field string, hash txinfo.Hash) (*trace, error) {
	event, height, err := typedEvent[*types.EventDropped](f, field, hash)
	if event == nil { // the index may lack the latest block
		row := f.rowAt(f.height, func(row types.ExplainedTx) bool {
			return row.Outcome == dropped && (row.Hash == txinfo.Hex(hash) || row.CarrierHash == txinfo.Hex(hash))
		})
		if row == nil {
			return nil, err
		}
		event, height = &types.EventDropped{TxHash: row.Hash, CarrierHash: row.CarrierHash, Reason: row.Reason}, f.height
	}
	return &trace{ExplainTxResponse: types.ExplainTxResponse{
		Hash: event.TxHash, CarrierHash: event.CarrierHash, Status: dropped, Reason: event.Reason, Height: height,
	}}, nil
}

func typedEvent[E proto.Message](f *finder, field string, hash txinfo.Hash) (typed E, height int64, err error) {
	event, height, err := f.latestEvent(f.ctx, proto.MessageName(typed), field, txinfo.Hex(hash))
	if event == nil {
		return typed, 0, err
	}
	parsed, err := sdk.ParseTypedEvent(*event)
	typed, _ = parsed.(E)
	return typed, height, err
}
