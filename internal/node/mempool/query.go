package mempool

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/cosmos/cosmos-sdk/types/query"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	defaultPage = 100
	maxPage     = 1000
	// In a page's key, the queue's transactions come before the log's.
	firstOfLog = 1 << 32
)

// Pending implements types.MempoolServer.
func (m *Mempool) Pending(_ context.Context, req *types.PendingRequest) (*types.PendingResponse, error) {
	v, err := m.current()
	if err != nil {
		return nil, status.Error(codes.Unavailable, err.Error())
	}
	res, signer := new(types.PendingResponse), ""
	if req.GetSigner() != "" {
		address, err := m.chain.Store.Accounts.AddressCodec().StringToBytes(req.Signer)
		if err != nil {
			return nil, status.Errorf(codes.InvalidArgument, "the signer is no account's address: %v", err)
		}
		signer, res.NextSequence = string(address), m.nextSequence(v, string(address))
	}
	from, skip, limit, err := readPage(req.GetPagination())
	if err != nil {
		return nil, err
	}
	queued := m.listQueued(v, signer)
	logged, total := m.log.List(signer, from-min(from, firstOfLog), skip+limit+1)
	for i := range logged {
		logged[i].Serial += firstOfLog
	}
	page := slices.Concat(queued[min(from, uint64(len(queued))):], logged)
	page = page[min(skip, len(page)):]
	res.Pagination = &query.PageResponse{Total: uint64(total + len(queued))}
	if len(page) > limit {
		page, res.Pagination.NextKey = page[:limit], binary.BigEndian.AppendUint64(nil, page[limit].Serial)
	}
	for _, tx := range page {
		res.Txs = append(res.Txs, m.describe(v, tx))
	}
	return res, nil
}

func readPage(page *query.PageRequest) (from uint64, skip, limit int, err error) {
	switch key := page.GetKey(); {
	case page.GetReverse() || page.GetOffset() > 10*maxPage:
		return 0, 0, 0, status.Errorf(codes.InvalidArgument, "pages go forwards, and beyond an offset of %d by next_key", 10*maxPage)
	case len(key) == 8:
		from = binary.BigEndian.Uint64(key)
	case len(key) > 0:
		return 0, 0, 0, status.Error(codes.InvalidArgument, "the page's key is no next_key of this query")
	}
	return from, int(page.GetOffset()), int(min(cmp.Or(page.GetLimit(), defaultPage), maxPage)), nil
}

func (m *Mempool) listQueued(v *checkState, signer string) (queued []arrivals.Listed) {
	for entry := range v.queue.Plain() {
		tx := m.chain.Reader.Read(entry.Body)
		if signer == "" || slices.ContainsFunc(tx.Slots, func(slot txinfo.Slot) bool { return slot.Signer == signer }) {
			known, _ := m.log.Status(tx.Hash)
			known.State = arrivals.Queued
			queued = append(queued, arrivals.Listed{Tx: tx, Status: known, Serial: uint64(len(queued))})
		}
	}
	return queued
}

func (m *Mempool) describe(v *checkState, tx arrivals.Listed) types.PendingTx {
	out := types.PendingTx{Hash: txinfo.Hex(tx.Hash), Gas: tx.Gas, SizeBytes: uint32(len(tx.Body)), Height: tx.Status.Height, Unordered: tx.Unordered}
	if out.State, out.Reason = tx.Status.Describe(); tx.Status.State == arrivals.Waiting {
		out.Reason = m.whyWaiting(v, tx.Tx)
	}
	if tx.Light == nil && len(tx.Slots) > 0 {
		out.Signer = m.address(tx.Slots[0].Signer)
		if !tx.Unordered {
			out.Sequence = tx.Slots[0].Number
		}
	}
	return out
}

// GasPrice implements types.MempoolServer.
func (m *Mempool) GasPrice(context.Context, *types.GasPriceRequest) (*types.GasPriceResponse, error) {
	res := &types.GasPriceResponse{Prices: m.minGasPrices(), MinimumPrices: m.minGasPrices()}
	if v, err := m.current(); err == nil {
		res.Prices, res.PendingBlocks, res.CongestionBlocks = m.prices(v, false), uint32(m.backlogBlocks(v)), v.policy.CongestionBlocks
	}
	return res, nil
}
