package abci

import (
	cmtabci "github.com/cometbft/cometbft/abci/types"

	"github.com/fairorder/fairchain/internal/node/shares"
)

// insertTx takes a peer's transaction or shares, under the app mempool.
func (n *Node) insertTx(req *cmtabci.RequestInsertTx) (*cmtabci.ResponseInsertTx, error) {
	n.resume()
	if shares.IsMessage(req.Tx) {
		return &cmtabci.ResponseInsertTx{Code: n.parts().Shares.Insert(req.Tx)}, nil
	}
	return n.parts().Mempool.InsertTx(req)
}
