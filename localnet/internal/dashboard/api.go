package dashboard

import (
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"github.com/cosmos/gogoproto/proto"

	"github.com/cosmos/cosmos-sdk/codec"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// sdkWords are what the SDK wraps around a service's own message.
var sdkWords = regexp.MustCompile(`^rpc error: code = \w+ desc = |: (key not found|invalid request|unknown request)$`)

type nodes []*rpc.Node

func dial(addresses []string) (list nodes, err error) {
	if len(addresses) == 0 {
		return nil, errors.New("the dashboard needs a node")
	}
	for _, address := range addresses {
		node, err := rpc.ParseNode(address)
		if err != nil {
			return nil, err
		}
		list = append(list, node)
	}
	return list, nil
}

// call returns the node that answered.
func (list nodes) call(ctx context.Context, method string, params rpc.Params, result any) (node *rpc.Node, err error) {
	for _, node = range list {
		if err = node.Call(ctx, method, params, result); !errors.Is(err, rpc.ErrUnreachable) {
			break
		}
	}
	return node, err
}

// query calls a method of the module, and returns the JSON that REST would.
func (list nodes) query(ctx context.Context, method string, request, response proto.Message) (json.RawMessage, error) {
	data, err := proto.Marshal(request)
	if err != nil {
		return nil, err
	}
	var res rpc.QueryResult
	if _, err := list.call(ctx, "abci_query", rpc.Params{"path": "/fairchain.fairorder.v1." + method, "data": hex.EncodeToString(data)}, &res); err != nil {
		return nil, err
	}
	switch log := res.Response.Log; {
	case strings.Contains(log, "unknown query path"):
		return nil, errors.New("this node does not serve " + method + ": it needs the fairorder module, and grpc.enable or api.enable in app.toml")
	case strings.HasSuffix(log, "key not found"):
		return nil, refuse(http.StatusNotFound, sdkWords.ReplaceAllString(log, ""))
	case res.Response.Code != 0:
		return nil, errors.New(sdkWords.ReplaceAllString(log, ""))
	}
	if err := proto.Unmarshal(res.Response.Value, response); err != nil {
		return nil, err
	}
	return codec.ProtoMarshalJSON(response, nil)
}

func (s *server) chain(r *http.Request) (any, error) {
	var status struct {
		NodeInfo struct {
			Network string `json:"network"`
			Moniker string `json:"moniker"`
		} `json:"node_info"`
	}
	node, err := s.nodes.call(r.Context(), "status", nil, &status)
	if err != nil {
		return nil, err
	}
	chain := map[string]any{"chain_id": status.NodeInfo.Network, "moniker": status.NodeInfo.Moniker, "node": node.String(), "can_race": s.race != nil}
	for _, part := range []struct {
		name, method      string
		request, response proto.Message
	}{
		{"params", "Query/Params", &types.QueryParamsRequest{}, &types.QueryParamsResponse{}},
		{"queue", "Query/Queue", &types.QueryQueueRequest{}, &types.QueryQueueResponse{}},
		{"key", "Query/Key", &types.QueryKeyRequest{}, &types.QueryKeyResponse{}},
		{"latest", "Explain/Block", &types.ExplainBlockRequest{Limit: 1}, &types.ExplainBlockResponse{}},
	} {
		if chain[part.name], err = (nodes{node}).query(r.Context(), part.method, part.request, part.response); err != nil {
			return nil, err
		}
	}
	// A node of release 1 has no duties, and the rest of the page works without.
	chain["duties"], _ = (nodes{node}).query(r.Context(), "Query/Duties", &types.QueryDutiesRequest{}, &types.QueryDutiesResponse{})
	return chain, nil
}

func (s *server) block(r *http.Request) (any, error) {
	height, heightErr := strconv.ParseInt(r.PathValue("height"), 10, 64)
	offset, offsetErr := strconv.ParseUint("0"+r.URL.Query().Get("offset"), 10, 32)
	limit, limitErr := strconv.ParseUint("0"+r.URL.Query().Get("limit"), 10, 32)
	if errors.Join(heightErr, offsetErr, limitErr) != nil {
		return nil, refuse(http.StatusBadRequest, "the height, offset and limit must be whole numbers")
	}
	request := &types.ExplainBlockRequest{Height: height, Offset: uint32(offset), Limit: uint32(limit)}
	return s.nodes.query(r.Context(), "Explain/Block", request, &types.ExplainBlockResponse{})
}

func (s *server) tx(r *http.Request) (any, error) {
	return s.nodes.query(r.Context(), "Explain/Tx", &types.ExplainTxRequest{Hash: r.PathValue("hash")}, &types.ExplainTxResponse{})
}
