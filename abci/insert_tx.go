package abci

import cmtabci "github.com/cometbft/cometbft/abci/types"

// insertTx takes a peer's transaction, under the app mempool.
func (n *Node) insertTx(req *cmtabci.RequestInsertTx) (*cmtabci.ResponseInsertTx, error) {
	return n.parts().Mempool.InsertTx(req)
}
