package localnet_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"testing"

	rpchttp "github.com/cometbft/cometbft/rpc/client/http"
	"github.com/cosmos/gogoproto/proto"
	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	"github.com/cosmos/cosmos-sdk/codec"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/internal/client/rpc"
)

// answer is everything that a client is told, by its path in the JSON.
type answer map[string]string

func (a answer) add(path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for key, inner := range value {
			a.add(path+"."+key, inner)
		}
	case []any:
		for i, inner := range value {
			a.add(fmt.Sprint(path, ".", i), inner)
		}
	default:
		a[path[min(1, len(path)):]] = fmt.Sprint(value)
	}
}

func (a answer) withJSON(text []byte, err error) answer {
	var tree any
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if err != nil || decoder.Decode(&tree) != nil {
		return answer{"broken": fmt.Sprint(err, string(text))}
	}
	a.add("", tree)
	return a
}

// endpoint is one node's RPC, REST and gRPC.
type endpoint struct {
	launch.Node
	ctx    context.Context
	codec  codec.Codec
	grpc   *grpc.ClientConn
	socket *rpchttp.HTTP
}

func dialEndpoint(t *testing.T, node launch.Node) *endpoint {
	t.Helper()
	encoding := app.NewEncoding()
	conn, err := grpc.NewClient(node.GRPC, grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithDefaultCallOptions(grpc.ForceCodec(codec.NewProtoCodec(encoding.Registry).GRPCCodec())))
	require.NoError(t, err)
	socket, err := rpchttp.New(node.RPC, "/websocket")
	require.NoError(t, err)
	require.NoError(t, socket.Start())
	t.Cleanup(func() { _, _ = conn.Close(), socket.Stop() })
	return &endpoint{Node: node, ctx: t.Context(), codec: encoding.Codec, grpc: conn, socket: socket}
}

// fetch posts a body, or gets a page if there is none.
func (e *endpoint) fetch(address string, body rpc.Params) answer {
	method, text := http.MethodGet, []byte(nil)
	if body != nil {
		method = http.MethodPost
		text, _ = json.Marshal(body) // of strings and bytes
	}
	req, err := http.NewRequestWithContext(e.ctx, method, address, bytes.NewReader(text))
	if err != nil {
		return answer{"broken": err.Error()}
	}
	req.Header.Set("Origin", "http://localhost")
	res, err := (&http.Client{Timeout: patience}).Do(req)
	if err != nil {
		return answer{"broken": err.Error()}
	}
	defer res.Body.Close()
	head := answer{"http": res.Status, "type": res.Header.Get("Content-Type"), "cors": res.Header.Get("Access-Control-Allow-Origin")}
	return head.withJSON(io.ReadAll(res.Body))
}

func (e *endpoint) call(method string, params rpc.Params) answer {
	return e.fetch(e.RPC, rpc.Params{"jsonrpc": "2.0", "id": 1, "method": method, "params": params})
}

func (e *endpoint) invoke(method string, req, res proto.Message) answer {
	if err := e.grpc.Invoke(e.ctx, "/cosmos.tx.v1beta1.Service/"+method, req, res); err != nil {
		return answer{"grpc": status.Code(err).String(), "message": status.Convert(err).Message()}
	}
	return answer{"grpc": "OK"}.withJSON(e.codec.MarshalJSON(res))
}

// A route is one way to hand a node a transaction, or to ask about one.
type route struct {
	name string
	ask  func(e *endpoint, tx []byte) answer
}

const txsPath = "/cosmos/tx/v1beta1/txs"

func rpcRoute(method string) route {
	return route{"RPC " + method, func(e *endpoint, tx []byte) answer { return e.call(method, rpc.Params{"tx": tx}) }}
}

func restBroadcast(mode txtypes.BroadcastMode) route {
	return route{"REST " + mode.String(), func(e *endpoint, tx []byte) answer {
		return e.fetch(e.API+txsPath, rpc.Params{"tx_bytes": tx, "mode": mode.String()})
	}}
}

func grpcBroadcast(mode txtypes.BroadcastMode) route {
	return route{"gRPC " + mode.String(), func(e *endpoint, tx []byte) answer {
		return e.invoke("BroadcastTx", &txtypes.BroadcastTxRequest{TxBytes: tx, Mode: mode}, &txtypes.BroadcastTxResponse{})
	}}
}

func byHash(tx []byte) string { return fmt.Sprintf("tx.hash='%s'", rpc.HashOf(tx)) }

var (
	viaCheck, viaSync, viaCommit = rpcRoute("check_tx"), rpcRoute("broadcast_tx_sync"), rpcRoute("broadcast_tx_commit")

	viaREST = restBroadcast(txtypes.BroadcastMode_BROADCAST_MODE_SYNC)
	viaGRPC = grpcBroadcast(txtypes.BroadcastMode_BROADCAST_MODE_SYNC)

	sendRoutes = []route{
		viaSync, rpcRoute("broadcast_tx_async"),
		{"RPC broadcast_tx_sync by GET", func(e *endpoint, tx []byte) answer {
			return e.fetch(fmt.Sprintf("%s/broadcast_tx_sync?tx=0x%X", e.RPC, tx), nil)
		}},
		viaREST, restBroadcast(txtypes.BroadcastMode_BROADCAST_MODE_ASYNC),
		viaGRPC, grpcBroadcast(txtypes.BroadcastMode_BROADCAST_MODE_ASYNC),
	}
	simulateRoutes = []route{
		{"REST simulate", func(e *endpoint, tx []byte) answer {
			return e.fetch(e.API+"/cosmos/tx/v1beta1/simulate", rpc.Params{"tx_bytes": tx})
		}},
		{"gRPC Simulate", func(e *endpoint, tx []byte) answer {
			return e.invoke("Simulate", &txtypes.SimulateRequest{TxBytes: tx}, &txtypes.SimulateResponse{})
		}},
		{"RPC abci_query Simulate", func(e *endpoint, tx []byte) answer {
			req, _ := (&txtypes.SimulateRequest{TxBytes: tx}).Marshal()
			got := e.call("abci_query", rpc.Params{"path": "/cosmos.tx.v1beta1.Service/Simulate", "data": fmt.Sprintf("%X", req)})
			delete(got, "result.response.value") // gRPC's answer, still encoded
			return got
		}},
	}
	viaTx        = route{"RPC tx", func(e *endpoint, tx []byte) answer { return e.call("tx", rpc.Params{"hash": new(rpc.HashOf(tx))[:]}) }}
	lookupRoutes = []route{
		viaTx,
		{"RPC tx_search", func(e *endpoint, tx []byte) answer { return e.call("tx_search", rpc.Params{"query": byHash(tx)}) }},
		{"REST tx", func(e *endpoint, tx []byte) answer { return e.fetch(e.API+txsPath+"/"+rpc.HashOf(tx).String(), nil) }},
		{"REST search", func(e *endpoint, tx []byte) answer {
			return e.fetch(e.API+txsPath+"?query="+url.QueryEscape(byHash(tx)), nil)
		}},
		{"gRPC GetTx", func(e *endpoint, tx []byte) answer {
			return e.invoke("GetTx", &txtypes.GetTxRequest{Hash: rpc.HashOf(tx).String()}, &txtypes.GetTxResponse{})
		}},
		{"gRPC GetTxsEvent", func(e *endpoint, tx []byte) answer {
			return e.invoke("GetTxsEvent", &txtypes.GetTxsEventRequest{Query: byHash(tx)}, &txtypes.GetTxsEventResponse{})
		}},
	}
)
