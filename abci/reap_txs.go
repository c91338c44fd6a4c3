package abci

import cmtabci "github.com/cometbft/cometbft/abci/types"

// reapTxs gives CometBFT what to gossip, under the app mempool. Shares go
// first, as the next proposer waits for them.
func (n *Node) reapTxs(req *cmtabci.RequestReapTxs) (*cmtabci.ResponseReapTxs, error) {
	n.resume()
	res, err := n.parts().Mempool.ReapTxs(req)
	if err == nil {
		res.Txs = append(n.parts().Shares.Reap(), res.Txs...)
	}
	return res, err
}
