package rpc

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	cmtjson "github.com/cometbft/cometbft/libs/json"
	cmtcrypto "github.com/cometbft/cometbft/proto/tendermint/crypto"
)

const (
	// maxAnswerBytes holds CometBFT's largest block, in base64.
	maxAnswerBytes  = 160 << 20
	idleConnections = 128
	timeout         = time.Minute
)

// ErrUnreachable marks a call that got no answer, and may get one later.
var ErrUnreachable = errors.New("no answer")

// Params are a method's parameters. Numbers go as strings.
type Params map[string]any

// QueryResult is the result of abci_query.
type QueryResult struct {
	Response struct {
		Code     uint32
		Log      string
		Value    []byte
		ProofOps cmtcrypto.ProofOps
	}
}

// Node is one node's CometBFT RPC. It is safe for concurrent use.
type Node struct {
	url      *url.URL
	http     *http.Client
	maxBytes int
}

// ParseNode takes an address as the SDK's --node does. It does not connect.
func ParseNode(address string) (*Node, error) {
	full := strings.Replace(address, "tcp://", "http://", 1)
	if !strings.Contains(full, "://") {
		full = "http://" + full
	}
	u, err := url.Parse(full)
	if err != nil || u.Hostname() == "" || u.Scheme != "http" && u.Scheme != "https" {
		return nil, fmt.Errorf("%q is not the address of a node: give its RPC, as in http://127.0.0.1:26657", address)
	}
	return newNode(u), nil
}

// NewNode is ParseNode for an address that the program itself made. If that is
// malformed, every call fails.
func NewNode(address string) *Node {
	if n, err := ParseNode(address); err == nil {
		return n
	}
	return newNode(&url.URL{Scheme: "invalid", Host: address})
}

func newNode(u *url.URL) *Node {
	return &Node{url: u, maxBytes: maxAnswerBytes, http: &http.Client{
		Transport:     &http.Transport{Proxy: http.ProxyFromEnvironment, MaxIdleConnsPerHost: idleConnections, IdleConnTimeout: 5 * time.Second},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Timeout:       timeout,
	}}
}

// LimitConnections makes calls wait for one of so many. Call it before the first.
func (n *Node) LimitConnections(most int) { n.http.Transport.(*http.Transport).MaxConnsPerHost = most }

// Within is the same node, over the same connections, with a lower bound on an answer.
func (n *Node) Within(maxBytes int) *Node { return &Node{url: n.url, http: n.http, maxBytes: maxBytes} }

// String is the address without any password or path, where providers put keys.
func (n *Node) String() string { return n.url.Scheme + "://" + n.url.Host }

// Close drops the idle connections.
func (n *Node) Close() { n.http.CloseIdleConnections() }

// Call decodes a method's result as CometBFT encodes it.
func (n *Node) Call(ctx context.Context, method string, params Params, result any) error {
	// Queries are most of the calls, and the standard decoder is much the faster.
	if _, plain := result.(*QueryResult); plain {
		return n.CallJSON(ctx, method, params, result)
	}
	var raw json.RawMessage
	if err := n.CallJSON(ctx, method, params, &raw); err != nil {
		return err
	}
	if raw == nil {
		return n.notComet()
	}
	return cmtjson.Unmarshal(raw, result)
}

// CallJSON decodes a method's result as plain JSON.
func (n *Node) CallJSON(ctx context.Context, method string, params Params, result any) error {
	body, err := n.post(ctx, Params{"jsonrpc": "2.0", "id": 1, "method": method, "params": params})
	if err != nil {
		return err
	}
	reply := struct {
		Result any
		Error  *struct{ Message, Data string }
	}{Result: result}
	if err := json.Unmarshal(body, &reply); err != nil {
		return n.notComet()
	}
	if reply.Error != nil {
		return errors.New(cmp.Or(reply.Error.Data, reply.Error.Message))
	}
	return nil
}

func (n *Node) notComet() error {
	return fmt.Errorf("%s does not answer as a CometBFT RPC does, which is usually on port 26657", n)
}

func (n *Node) post(ctx context.Context, message any) ([]byte, error) {
	body, err := json.Marshal(message)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, n.url.String(), bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := n.http.Do(request)
	if err != nil {
		return nil, fmt.Errorf("%w from %s: %w", ErrUnreachable, n, cmp.Or(errors.Unwrap(err), err))
	}
	defer response.Body.Close()
	body, err = io.ReadAll(io.LimitReader(response.Body, int64(n.maxBytes)+1))
	switch code := response.StatusCode; {
	case err != nil:
		return nil, fmt.Errorf("%w from %s: %w", ErrUnreachable, n, err)
	case code == http.StatusTooManyRequests || code >= http.StatusBadGateway:
		return nil, fmt.Errorf("%w from %s: status %d", ErrUnreachable, n, code)
	case len(body) > n.maxBytes:
		return nil, fmt.Errorf("the answer of %s is over %d MiB", n, n.maxBytes>>20)
	}
	return body, nil
}

// Retry repeats a call that gets no answer, for about a second and a half.
func Retry(ctx context.Context, call func() error) error {
	for wait := 100 * time.Millisecond; ; wait *= 2 {
		err := call()
		if !errors.Is(err, ErrUnreachable) || wait > time.Second {
			return err
		}
		select {
		case <-time.After(wait):
		case <-ctx.Done():
			return err
		}
	}
}
