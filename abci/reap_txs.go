package abci

import cmtabci "github.com/cometbft/cometbft/abci/types"

// reapTxs gives CometBFT what to gossip, under the app mempool.
func (n *Node) reapTxs(req *cmtabci.RequestReapTxs) (*cmtabci.ResponseReapTxs, error) {
	return n.parts().Mempool.ReapTxs(req)
}
