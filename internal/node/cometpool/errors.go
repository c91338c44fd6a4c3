package cometpool

import (
	"fmt"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	cmtmempool "github.com/cometbft/cometbft/mempool"
	cmttypes "github.com/cometbft/cometbft/types"

	errorsmod "cosmossdk.io/errors"

	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// StockErrors turns the log's refusals for want of room, and of a repeat, into the
// RPC errors that a stock pool gives. Clients and the SDK match on their text.
// The pool must answer before its CheckTx returns, as those in process do.
func StockErrors(pool cmtmempool.Mempool) cmtmempool.Mempool { return stockErrors{pool} }

type stockErrors struct{ cmtmempool.Mempool }

func (p stockErrors) CheckTx(tx cmttypes.Tx, answer func(*cmtabci.ResponseCheckTx), info cmtmempool.TxInfo) error {
	var refusal error
	err := p.Mempool.CheckTx(tx, func(res *cmtabci.ResponseCheckTx) {
		is := func(e *errorsmod.Error) bool { return res.Codespace == e.Codespace() && res.Code == e.ABCICode() }
		switch {
		case is(types.ErrLogFull), is(sdkerrors.ErrMempoolIsFull):
			refusal = fmt.Errorf("mempool is full: %s", res.Log)
		case is(sdkerrors.ErrTxInMempoolCache):
			refusal = cmtmempool.ErrTxInCache
		case answer != nil:
			answer(res)
		}
	}, info)
	if err != nil {
		return err
	}
	return refusal
}
