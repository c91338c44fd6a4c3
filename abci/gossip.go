package abci

import (
	"errors"

	cmtabci "github.com/cometbft/cometbft/abci/types"

	errorsmod "cosmossdk.io/errors"

	"github.com/fairorder/fairchain/internal/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// maxOutbox only matters on a node that never gossips, such as one still syncing.
const maxOutbox = 200_000

// outbox lists what has been admitted and not yet handed to CometBFT's app
// mempool, which sends each transaction once.
type outbox []txinfo.Hash

func (o *outbox) push(hash txinfo.Hash) {
	if *o = append(*o, hash); len(*o) > maxOutbox {
		*o = (*o)[1:]
	}
}

// insertTx takes a peer's transaction under the app mempool.
func (d *door) insertTx(req *cmtabci.RequestInsertTx) (*cmtabci.ResponseInsertTx, error) {
	if !d.gossips {
		return nil, errors.New(`fairorder: CometBFT's mempool type is "app", but Config.Options does not say so; pass the server's own options`)
	}
	_, _, err := d.arrive(req.Tx, false)
	_, code, _ := errorsmod.ABCIInfo(err, false)
	if errors.Is(err, types.ErrLogFull) {
		code = cmtabci.CodeTypeRetry
	}
	return &cmtabci.ResponseInsertTx{Code: code}, nil
}

// reapTxs hands over what to gossip. Zero limits mean none.
func (d *door) reapTxs(req *cmtabci.RequestReapTxs) (*cmtabci.ResponseReapTxs, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	res := new(cmtabci.ResponseReapTxs)
	var bytes, gas uint64
	for ; len(d.outbox) > 0; d.outbox = d.outbox[1:] {
		tx, pending := d.log.Pending(d.outbox[0])
		if !pending {
			continue
		}
		bytes, gas = bytes+uint64(len(tx.Body)), gas+tx.Gas
		if len(res.Txs) > 0 && (req.MaxBytes > 0 && bytes > req.MaxBytes || req.MaxGas > 0 && gas > req.MaxGas) {
			break
		}
		res.Txs = append(res.Txs, tx.Body)
	}
	return res, nil
}
