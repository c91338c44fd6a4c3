package gateway

import (
	"context"
	"regexp"
	"slices"
	"strconv"

	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/cometbft/cometbft/libs/bytes"
	coretypes "github.com/cometbft/cometbft/rpc/core/types"

	errorsmod "cosmossdk.io/errors"

	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

// queries are the gRPC services, and single methods, whose requests have no room
// for a transaction. The tx service's others have, and ABCIQuery wraps any path.
var queries = []string{
	"cosmos.auth.v1beta1.Query",
	"cosmos.authz.v1beta1.Query",
	"cosmos.autocli.v1.Query",
	"cosmos.bank.v1beta1.Query",
	"cosmos.base.node.v1beta1.Service",
	"cosmos.base.tendermint.v1beta1.Service/GetBlockByHeight",
	"cosmos.base.tendermint.v1beta1.Service/GetLatestBlock",
	"cosmos.base.tendermint.v1beta1.Service/GetLatestValidatorSet",
	"cosmos.base.tendermint.v1beta1.Service/GetNodeInfo",
	"cosmos.base.tendermint.v1beta1.Service/GetSyncing",
	"cosmos.base.tendermint.v1beta1.Service/GetValidatorSetByHeight",
	"cosmos.consensus.v1.Query",
	"cosmos.distribution.v1beta1.Query",
	"cosmos.evidence.v1beta1.Query",
	"cosmos.feegrant.v1beta1.Query",
	"cosmos.gov.v1.Query",
	"cosmos.gov.v1beta1.Query",
	"cosmos.mint.v1beta1.Query",
	"cosmos.reflection.v1.ReflectionService",
	"cosmos.slashing.v1beta1.Query",
	"cosmos.staking.v1beta1.Query",
	"cosmos.tx.v1beta1.Service/GetBlockWithTxs",
	"cosmos.tx.v1beta1.Service/GetTx",
	"cosmos.tx.v1beta1.Service/GetTxsEvent",
	"cosmos.upgrade.v1beta1.Query",
	"fairchain.fairorder.v1.Explain",
	"fairchain.fairorder.v1.Mempool",
	"fairchain.fairorder.v1.Query",
	"feemarket.feemarket.v1.Query",
	"ibc.applications.transfer.v1.Query",
	"ibc.core.channel.v1.Query",
	"ibc.core.client.v1.Query",
	"ibc.core.connection.v1.Query",
}

var (
	methodPath = regexp.MustCompile(`^/(([\w.]+)/\w+)$`)
	readPath   = regexp.MustCompile(`^/?(store/[\w-]+/key|app/version)$`)
	// withTx are the paths that carry a transaction. No setting adds them to the list.
	withTx     = regexp.MustCompile(`^/cosmos\.tx\.v1beta1\.Service/(Tx|Broadcast)|/ABCIQuery$`)
	simulation = regexp.MustCompile(`^(/cosmos\.tx\.v1beta1\.Service/Simulate|/?app/simulate)$`)
)

func (g *Gateway) checkPath(path string) error {
	listed := func(name string) bool { return slices.Contains(queries, name) || slices.Contains(g.Queries, name) }
	method := methodPath.FindStringSubmatch(path)
	switch {
	case simulation.MatchString(path) && g.TrustedNode == "":
		return sdkerrors.ErrInvalidRequest.Wrap("simulating would show the transaction to the node: give it a fixed gas limit, or start the gateway with --trusted-node")
	case withTx.MatchString(path):
		return sdkerrors.ErrInvalidRequest.Wrapf("the gateway does not forward %s, which could show a transaction to the node", path)
	case simulation.MatchString(path), readPath.MatchString(path), method != nil && (listed(method[1]) || listed(method[2])):
		return nil
	}
	return sdkerrors.ErrUnknownRequest.Wrap("unknown query path: the gateway forwards only its list, to which --allow-query adds")
}

// query is the only way to a node's abci_query, for RPC and REST alike.
func (g *Gateway) query(ctx context.Context, path string, data bytes.HexBytes, height int64, prove bool) (*coretypes.ResultABCIQuery, error) {
	if err := g.checkPath(path); err != nil {
		space, code, log := errorsmod.ABCIInfo(err, false)
		return &coretypes.ResultABCIQuery{Response: abci.ResponseQuery{Codespace: space, Code: code, Log: log}}, nil
	}
	res := new(coretypes.ResultABCIQuery)
	return res, g.read(ctx, "abci_query", rpc.Params{"path": path, "data": data, "height": strconv.FormatInt(height, 10), "prove": prove}, res)
}
