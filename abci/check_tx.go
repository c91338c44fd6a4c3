package abci

import (
	cmtabci "github.com/cometbft/cometbft/abci/types"

	sdk "github.com/cosmos/cosmos-sdk/types"
)

// checkTx takes a client's transaction. Under the flood mempool it takes peers' too, and rechecks.
func (n *Node) checkTx(runTx sdk.RunTx, req *cmtabci.RequestCheckTx) (*cmtabci.ResponseCheckTx, error) {
	n.resume()
	return n.parts().Mempool.CheckTx(runTx, req)
}
