package gateway

import (
	"encoding/json"
	"errors"
	"reflect"
	"strings"

	"github.com/cometbft/cometbft/libs/bytes"
	cmtjson "github.com/cometbft/cometbft/libs/json"
	coretypes "github.com/cometbft/cometbft/rpc/core/types"
	rpcserver "github.com/cometbft/cometbft/rpc/jsonrpc/server"
	rpctypes "github.com/cometbft/cometbft/rpc/jsonrpc/types"
	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

type param struct {
	name string
	kind reflect.Type
}

func of[T any](name string) param { return param{name: name, kind: reflect.TypeFor[T]()} }

// reads are the RPC's methods that are forwarded, with CometBFT's own parameters.
var reads = func() map[string][]param {
	height, page, perPage := of[*int64]("height"), of[*int]("page"), of[*int]("per_page")
	query, orderBy := of[string]("query"), of[string]("order_by")
	return map[string][]param{
		"abci_info":           nil,
		"block":               {height},
		"block_by_hash":       {of[[]byte]("hash")},
		"block_results":       {height},
		"block_search":        {query, page, perPage, orderBy},
		"blockchain":          {of[int64]("minHeight"), of[int64]("maxHeight")},
		"commit":              {height},
		"consensus_params":    {height},
		"consensus_state":     nil,
		"genesis":             nil,
		"genesis_chunked":     {of[uint]("chunk")},
		"header":              {height},
		"header_by_hash":      {of[bytes.HexBytes]("hash")},
		"health":              nil,
		"net_info":            nil,
		"num_unconfirmed_txs": nil,
		"status":              nil,
		"tx_search":           {query, of[bool]("prove"), page, perPage, orderBy},
		"unconfirmed_txs":     {of[*int]("limit")},
		"validators":          {height, page, perPage},
	}
}()

// routes is all that the RPC does. CometBFT's own server parses single calls,
// batches, GET and the websocket into these functions, so each form has the same list.
func (g *Gateway) routes() map[string]*rpcserver.RPCFunc {
	broadcast := rpcserver.NewRPCFunc(func(ctx *rpctypes.Context, tx cmttypes.Tx) (*coretypes.ResultBroadcastTx, error) {
		res, _, err := g.broadcast(ctx.Context(), tx)
		return res, err
	}, "tx")
	routes := map[string]*rpcserver.RPCFunc{
		"broadcast_tx_sync":  broadcast,
		"broadcast_tx_async": broadcast,
		"broadcast_tx_commit": rpcserver.NewRPCFunc(func(ctx *rpctypes.Context, tx cmttypes.Tx) (*coretypes.ResultBroadcastTxCommit, error) {
			return g.broadcastCommit(ctx.Context(), tx)
		}, "tx"),
		"check_tx": rpcserver.NewRPCFunc(func(*rpctypes.Context, cmttypes.Tx) (*coretypes.ResultCheckTx, error) {
			return nil, errors.New("the gateway does not forward check_tx, which would show the transaction to the node")
		}, "tx"),
		"abci_query": rpcserver.NewRPCFunc(func(ctx *rpctypes.Context, path string, data bytes.HexBytes, height int64, prove bool) (*coretypes.ResultABCIQuery, error) {
			return g.query(ctx.Context(), path, data, height, prove)
		}, "path,data,height,prove"),
		"tx": rpcserver.NewRPCFunc(func(ctx *rpctypes.Context, hash []byte, prove bool) (res json.RawMessage, err error) {
			err = g.read(ctx.Context(), "tx", rpc.Params{"hash": hash, "prove": prove}, &res)
			return res, g.whyMissing(hash, err)
		}, "hash,prove"),
		"subscribe":       rpcserver.NewWSRPCFunc(g.subscribe, "query"),
		"unsubscribe":     rpcserver.NewWSRPCFunc(g.unsubscribe, "query"),
		"unsubscribe_all": rpcserver.NewWSRPCFunc(g.unsubscribeAll, ""),
	}
	for method, params := range reads {
		routes[method] = g.forward(method, params)
	}
	return routes
}

// forward builds a function of those parameters, since the server learns them by reflection.
func (g *Gateway) forward(method string, params []param) *rpcserver.RPCFunc {
	in, names := []reflect.Type{reflect.TypeFor[*rpctypes.Context]()}, []string(nil)
	for _, p := range params {
		in, names = append(in, p.kind), append(names, p.name)
	}
	call := func(args []reflect.Value) (res json.RawMessage, err error) {
		given := rpc.Params{}
		for i, name := range names {
			encoded, err := cmtjson.Marshal(args[i+1].Interface())
			if err != nil {
				return nil, err
			}
			given[name] = json.RawMessage(encoded)
		}
		err = g.read(args[0].Interface().(*rpctypes.Context).Context(), method, given, &res)
		return res, err
	}
	kind := reflect.FuncOf(in, []reflect.Type{reflect.TypeFor[json.RawMessage](), reflect.TypeFor[error]()}, false)
	return rpcserver.NewRPCFunc(reflect.MakeFunc(kind, func(args []reflect.Value) []reflect.Value {
		res, err := call(args)
		return []reflect.Value{reflect.ValueOf(res), reflect.ValueOf(&err).Elem()}
	}).Interface(), strings.Join(names, ","))
}
