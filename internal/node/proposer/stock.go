package proposer

import (
	cmtabci "github.com/cometbft/cometbft/abci/types"
	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
)

// Size is what entries count towards a block's limit.
func Size(entries [][]byte) int64 { return cmttypes.ComputeProtoSizeForTxs(cmttypes.ToTxs(entries)) }

// WithPending puts first what the log still holds after everything was turned
// off. CometBFT's pool may lack those, or have them out of sequence.
func WithPending(log *arrivals.Log, reader *txinfo.Reader, req *cmtabci.RequestPrepareProposal, maxGas uint64) *cmtabci.RequestPrepareProposal {
	if log.Empty() {
		return req
	}
	stamped, _, _ := log.Size()
	with := *req
	with.Txs = nil
	for _, a := range log.Oldest(stamped, nil) {
		with.Txs = append(with.Txs, a.Body)
	}
	for _, body := range req.Txs {
		if _, pending := log.Pending(txinfo.Sum(body)); !pending {
			with.Txs = append(with.Txs, body)
		}
	}
	// The stock handler skips what does not fit and goes on, which would put a
	// sequence ahead of the one before it.
	with.Txs = prefixThatFits(reader, with.Txs, req.MaxTxBytes, maxGas)
	return &with
}

func prefixThatFits(reader *txinfo.Reader, bodies [][]byte, bytesLeft int64, gasLeft uint64) [][]byte {
	for i, body := range bodies {
		gas := reader.Read(body).Gas
		if bytesLeft -= Size(bodies[i : i+1]); bytesLeft < 0 || gas > gasLeft {
			return bodies[:i]
		}
		gasLeft -= gas
	}
	return bodies
}
