package abci

import (
	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairorder/fairchain/internal/node/explain"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// RegisterExplainService serves `query fairorder block`, `tx`, `pending` and `gas-price`, also by gRPC
// and REST. They read CometBFT's blocks, so call it from the application's
// RegisterTxService, with that context.
func (n *Node) RegisterExplainService(ctx client.Context) {
	types.RegisterMempoolServer(n.app.GRPCQueryRouter(), n.parts().Mempool)
	types.RegisterExplainServer(n.app.GRPCQueryRouter(), explain.New(n.app, ctx.Client, n.parts().Chain, n.parts().Log))
}
