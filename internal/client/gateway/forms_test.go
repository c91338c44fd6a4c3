package gateway_test

import (
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	txtypes "github.com/cosmos/cosmos-sdk/types/tx"

	"github.com/fairorder/fairchain/internal/client/rpc"
)

func read(res *http.Response, err error) string {
	defer must(res, err).Body.Close()
	return string(must(io.ReadAll(res.Body)))
}

func post(url, body string) string {
	return read(http.Post(url, "application/json", strings.NewReader(body)))
}

func request(method, params string) string {
	return fmt.Sprintf(`{"jsonrpc":"2.0","id":7,"method":%q,"params":%s}`, method, params)
}

// forms are the ways to make one RPC call: with its parameters in JSON, or as a query string.
var forms = map[string]func(g running, method, params, query string) string{
	"post": func(g running, method, params, _ string) string { return post(g.rpc, request(method, params)) },
	"batch": func(g running, method, params, _ string) string {
		return post(g.rpc, "["+request("health", "{}")+","+request(method, params)+"]")
	},
	"get": func(g running, method, _, query string) string {
		return read(http.Get(g.rpc + "/" + method + "?" + query))
	},
	"websocket": func(g running, method, params, _ string) string {
		conn := dial(g.rpc)
		defer conn.Close()
		var reply json.RawMessage
		_, _ = conn.WriteJSON(json.RawMessage(request(method, params))), conn.ReadJSON(&reply)
		return string(reply)
	},
}

var b64 = base64.StdEncoding.EncodeToString

func TestEveryFormOfBroadcastIsSealed(t *testing.T) {
	c := chain(t)
	node := c.spy(t)
	g := serve(t, c.config(t, node.url))
	var txs [][]byte
	check := func(send func(tx []byte) string) string {
		tx := c.tx(c.account(), 0)
		txs = append(txs, tx)
		reply := send(tx)
		require.Contains(t, reply, rpc.HashOf(tx).String())
		require.NotRegexp(t, `"code": ?[1-9]`, reply)
		return reply
	}
	for _, form := range forms {
		for _, method := range []string{"broadcast_tx_sync", "broadcast_tx_async"} {
			check(func(tx []byte) string { return form(g, method, `{"tx":"`+b64(tx)+`"}`, "tx=0x"+hex.EncodeToString(tx)) })
		}
	}
	for _, mode := range []string{"SYNC", "ASYNC"} {
		check(func(tx []byte) string {
			return post(g.api+"/cosmos/tx/v1beta1/txs", `{"tx_bytes":"`+b64(tx)+`","mode":"BROADCAST_MODE_`+mode+`"}`)
		})
	}
	committed := check(func(tx []byte) string { return post(g.rpc, request("broadcast_tx_commit", `["`+b64(tx)+`"]`)) })
	require.Regexp(t, `"tx_result":\{"code":0,.*"gas_used":"[1-9].*"height":"[1-9]`, committed)

	for _, tx := range txs {
		res := c.ran(t, tx)
		require.Zero(t, res.Code)
	}
	require.Len(t, node.carriers(t), len(txs))
	require.Contains(t, read(http.Get(g.api+"/cosmos/tx/v1beta1/txs/"+rpc.HashOf(txs[len(txs)-1]).String())), secret)
}

func TestNoOtherCallShowsATransaction(t *testing.T) {
	c := chain(t)
	node, trusted := c.spy(t), c.spy(t)
	config := c.config(t, node.url)
	// Not even the operator can list what carries a transaction.
	config.Queries = []string{"cosmos.tx.v1beta1.Service", "cosmos.base.tendermint.v1beta1.Service"}
	g, tx := serve(t, config), c.tx(c.account(), 0)
	simulation := hex.EncodeToString(must((&txtypes.SimulateRequest{TxBytes: tx}).Marshal()))

	for _, form := range forms {
		for _, method := range []string{"check_tx", "broadcast_evidence", "Check_Tx", "dial_peers"} {
			require.Regexp(t, `"error"|not found`, form(g, method, `{"tx":"`+b64(tx)+`"}`, "tx=0x"+hex.EncodeToString(tx)))
		}
		// A parameter that the method does not have is left behind.
		require.Contains(t, form(g, "status", `{"tx":"`+b64(tx)+`"}`, "tx=0x"+hex.EncodeToString(tx)), "sync_info")
		for _, path := range []string{
			"/cosmos.tx.v1beta1.Service/Simulate", "/app/simulate", "app/simulate", "/app/simulate/", "//app/simulate",
			"/cosmos.tx.v1beta1.Service/TxDecode", "/cosmos.tx.v1beta1.Service/TxDecodeAmino", "/cosmos.tx.v1beta1.Service/TxEncode",
			"/cosmos.tx.v1beta1.Service/BroadcastTx", "/cosmos.base.tendermint.v1beta1.Service/ABCIQuery",
			"/cosmos.bank.v1beta1.Query/../../app/simulate", "/some.other.v1.Query/Estimate", "",
		} {
			reply := form(g, "abci_query", fmt.Sprintf(`{"path":%q,"data":%q}`, path, simulation), "path="+url.QueryEscape(`"`+path+`"`)+"&data=0x"+simulation)
			require.Contains(t, reply, "gateway", path)
		}
	}
	// Of two keys that differ in case, each parser may take another.
	post(g.rpc, `{"id":1,"method":"check_tx","METHOD":"health","params":{"tx":"`+b64(tx)+`"}}`)
	for _, route := range []string{"simulate", "decode"} {
		require.Contains(t, post(g.api+"/cosmos/tx/v1beta1/"+route, `{"tx_bytes":"`+b64(tx)+`"}`), "gateway")
	}
	require.Contains(t, post(g.api+"/cosmos/tx/v1beta1/encode", `{"tx":{"body":{"memo":"`+secret+`"}}}`), "gateway")
	require.Contains(t, read(http.Get(g.api+"/cosmos/base/tendermint/v1beta1/abci_query?path=/app/simulate&data="+url.QueryEscape(b64(tx)))), "gateway")

	// With a trusted node, that one simulates, and the other hears no name.
	config = c.config(t, trusted.url, node.url)
	config.Nodes, config.TrustedNode = []string{node.url}, trusted.url
	g = serve(t, config)
	from := c.account()
	require.Regexp(t, `"gas_used":"[1-9]`, post(g.api+"/cosmos/tx/v1beta1/simulate", `{"tx_bytes":"`+b64(c.tx(from, 0))+`"}`))
	require.Equal(t, 1, trusted.count([]byte(secret)))
	require.Contains(t, read(http.Get(g.api+"/cosmos/auth/v1beta1/accounts/"+from.Address.String())), "account_number")
	require.NoError(t, g.send(t, c.tx(from, 0)))
	c.ran(t, c.tx(from, 0))
	require.Len(t, node.carriers(t), 1)
	require.Zero(t, node.named(from))
}

func TestReadsAnswerAsTheNodeDoes(t *testing.T) {
	c := chain(t)
	g, node := serve(t, c.config(t, c.spy(t).url)), running{rpc: c.node(), api: c.Status.Nodes[0].API}
	for _, read := range [][3]string{
		{"block", `{"height":"2"}`, "height=2"},
		{"block", `{"height":"999999999"}`, "height=999999999"},
		{"block_results", `["3"]`, "height=3"},
		{"validators", `{"height":"2","per_page":"1"}`, "height=2&per_page=1"},
		{"tx_search", `{"query":"tx.height=2"}`, `query="tx.height=2"`},
		{"tx", `{"hash":"` + b64(make([]byte, 32)) + `"}`, "hash=0x" + strings.Repeat("00", 32)},
		{"abci_query", `{"path":"/store/fairorder/key","data":"01","height":"3","prove":true}`, `path="/store/fairorder/key"&data=0x01&height=3&prove=true`},
	} {
		for name, form := range forms {
			want, _, _ := strings.Cut(form(node, read[0], read[1], read[2]), "current blockchain height")
			require.Contains(t, form(g, read[0], read[1], read[2]), want, name)
		}
	}
	address := c.account().Address.String()
	for _, route := range []string{"/cosmos/bank/v1beta1/balances/" + address, "/cosmos/auth/v1beta1/accounts/" + address, "/fairchain/fairorder/v1/params"} {
		require.JSONEq(t, read(http.Get(node.api+route)), read(http.Get(g.api+route)))
	}
	// Wallets tell a new account by this status.
	res := must(http.Get(g.api + "/cosmos/auth/v1beta1/accounts/" + rpc.Derive("nobody").Address.String()))
	require.Contains(t, read(res, nil), "not found")
	require.Equal(t, http.StatusNotFound, res.StatusCode)

	next, err := rpc.NewNode(g.rpc).Subscribe(t.Context(), "tm.event='NewBlockHeader'")
	require.NoError(t, err)
	require.Contains(t, string(must(next())), "tendermint/event/NewBlockHeader")
}

func TestOnlyListedPagesMayCall(t *testing.T) {
	c := chain(t)
	g := serve(t, c.config(t, c.node()))
	for origin, status := range map[string]int{"http://localhost:5173": 200, "chrome-extension://wallet": 200, "https://other.example": 403, "http://localhost.example": 403} {
		for _, url := range []string{g.rpc + "/health", g.api + "/fairchain/fairorder/v1/params"} {
			req := must(http.NewRequest(http.MethodGet, url, nil))
			req.Header.Set("Origin", origin)
			res := must(http.DefaultClient.Do(req))
			read(res, nil)
			require.Equal(t, status, res.StatusCode, origin)
		}
	}
}
