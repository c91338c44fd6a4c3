package abci

import (
	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairorder/fairchain/internal/node/explain"
	"github.com/fairorder/fairchain/internal/node/feemarket"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// RegisterExplainService serves `query fairorder block`, `tx`, `pending` and `gas-price`, also by gRPC
// and REST. They read CometBFT's blocks, so call it from the application's
// RegisterTxService, with that context.
func (n *Node) RegisterExplainService(ctx client.Context) {
	types.RegisterMempoolServer(n.app.GRPCQueryRouter(), n.parts().Mempool)
	if err := feemarket.Register(n.app.GRPCQueryRouter(), n.parts().Mempool); err != nil {
		n.logger.Error("CosmJS will not find this node's gas price", "cause", err)
	}
	types.RegisterExplainServer(n.app.GRPCQueryRouter(), explain.New(n.app, ctx.Client, n.parts().Chain, n.parts().Log))
}
