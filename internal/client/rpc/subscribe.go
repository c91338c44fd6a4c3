package rpc

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/gorilla/websocket"
)

// Subscribe opens a websocket for the events that match a query, until ctx ends.
// Each call of next waits for one, and an error from it is final.
func (n *Node) Subscribe(ctx context.Context, query string) (next func() (json.RawMessage, error), err error) {
	address, header := n.url.JoinPath("websocket"), http.Header{}
	if user := address.User; user != nil {
		password, _ := user.Password()
		header.Set("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(user.Username()+":"+password)))
	}
	address.Scheme, address.User = map[string]string{"http": "ws", "https": "wss"}[address.Scheme], nil
	conn, response, err := websocket.DefaultDialer.DialContext(ctx, address.String(), header)
	if err != nil {
		return nil, fmt.Errorf("%w from the websocket of %s: %w", ErrUnreachable, n, err)
	}
	_ = response.Body.Close()
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	conn.SetReadLimit(maxAnswerBytes)
	next = func() (json.RawMessage, error) {
		var reply struct {
			Result json.RawMessage
			Error  *struct{ Message, Data string }
		}
		if err := conn.ReadJSON(&reply); err != nil {
			return nil, fmt.Errorf("%w from the websocket of %s: %w", ErrUnreachable, n, err)
		}
		if reply.Error != nil {
			return nil, errors.New(cmp.Or(reply.Error.Data, reply.Error.Message))
		}
		return reply.Result, nil
	}
	if err := conn.WriteJSON(Params{"jsonrpc": "2.0", "id": 1, "method": "subscribe", "params": Params{"query": query}}); err != nil {
		return nil, err
	}
	// The first answer only says that the node has taken the query.
	_, err = next()
	return next, err
}
