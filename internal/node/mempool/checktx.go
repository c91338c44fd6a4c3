package mempool

import (
	"errors"

	cmtabci "github.com/cometbft/cometbft/abci/types"

	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
)

// CheckTx takes a client's transaction or, under flood, a peer's or the pool's own.
func (m *Mempool) CheckTx(runTx sdk.RunTx, req *cmtabci.RequestCheckTx) (*cmtabci.ResponseCheckTx, error) {
	if m.config.Gossips {
		done, err := m.throttle.client()
		if err != nil {
			return sdkerrors.ResponseCheckTxWithEvents(err, 0, 0, nil, m.app.Trace()), nil
		}
		defer done()
	}
	return m.checkTx(runTx, req, fromClient)
}

// DryRun answers as CheckTx does, and keeps nothing.
func (m *Mempool) DryRun(runTx sdk.RunTx, req *cmtabci.RequestCheckTx) (*cmtabci.ResponseCheckTx, error) {
	return m.checkTx(runTx, req, dryRun)
}

func (m *Mempool) checkTx(runTx sdk.RunTx, req *cmtabci.RequestCheckTx, from origin) (*cmtabci.ResponseCheckTx, error) {
	if req.Type == cmtabci.CheckTxType_Recheck {
		from = fromPool
	}
	a := &admission{Mempool: m, from: from}
	switch err := a.run(req.Tx); {
	case errors.Is(err, errStock):
		return m.config.StockCheckTx(runTx, req)
	case err != nil:
		return sdkerrors.ResponseCheckTxWithEvents(err, a.gas.GasWanted, a.gas.GasUsed, nil, m.app.Trace()), nil
	}
	return &cmtabci.ResponseCheckTx{GasWanted: int64(a.tx.Gas), GasUsed: int64(a.gas.GasUsed), Log: a.note, Data: []byte{}}, nil
}

func stockCheckTx(runTx sdk.RunTx, req *cmtabci.RequestCheckTx) (*cmtabci.ResponseCheckTx, error) {
	gas, result, events, err := runTx(req.Tx, nil)
	if err != nil {
		return sdkerrors.ResponseCheckTxWithEvents(err, gas.GasWanted, gas.GasUsed, events, false), nil
	}
	return &cmtabci.ResponseCheckTx{
		GasWanted: int64(gas.GasWanted), GasUsed: int64(gas.GasUsed), Log: result.Log, Data: result.Data, Events: result.Events,
	}, nil
}
