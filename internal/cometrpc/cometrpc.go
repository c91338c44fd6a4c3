// Package cometrpc calls the RPC of a node that is not trusted. Every answer is
// bounded in size and time, and no answer sends the client to another address.
package cometrpc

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
	maxAnswerBytes = 160 << 20
	maxConnections = 32
	timeout        = time.Minute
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

// Client is safe for concurrent use.
type Client struct {
	url  *url.URL
	http *http.Client
}

// New takes an address as the SDK's --node does. It does not connect.
func New(address string) (*Client, error) {
	full := strings.Replace(address, "tcp://", "http://", 1)
	if !strings.Contains(full, "://") {
		full = "http://" + full
	}
	u, err := url.Parse(full)
	if err != nil || u.Hostname() == "" || u.Scheme != "http" && u.Scheme != "https" {
		return nil, fmt.Errorf("%q is not the address of a node: give its RPC, as in http://127.0.0.1:26657", address)
	}
	return &Client{u, &http.Client{
		Transport: &http.Transport{
			Proxy: http.ProxyFromEnvironment, MaxConnsPerHost: maxConnections, MaxIdleConnsPerHost: maxConnections, IdleConnTimeout: 5 * time.Second,
		},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Timeout:       timeout,
	}}, nil
}

// String is the address without any password or path, where providers put keys.
func (c *Client) String() string { return c.url.Scheme + "://" + c.url.Host }

// Close drops the idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }

// Call decodes a method's result as CometBFT encodes it.
func (c *Client) Call(ctx context.Context, method string, params Params, result any) error {
	body, err := c.post(ctx, Params{"jsonrpc": "2.0", "id": 1, "method": method, "params": params})
	if err != nil {
		return err
	}
	var raw json.RawMessage
	reply := struct {
		Result any
		Error  *struct{ Message, Data string }
	}{Result: &raw}
	// Queries are most of the calls, and the standard decoder is much the faster.
	_, plain := result.(*QueryResult)
	if plain {
		reply.Result = result
	}
	if err := json.Unmarshal(body, &reply); err != nil || reply.Error == nil && !plain && raw == nil {
		return fmt.Errorf("%s does not answer as a CometBFT RPC does, which is usually on port 26657", c)
	}
	if reply.Error != nil {
		return errors.New(cmp.Or(reply.Error.Data, reply.Error.Message))
	}
	if plain {
		return nil
	}
	return cmtjson.Unmarshal(raw, result)
}

func (c *Client) post(ctx context.Context, message any) ([]byte, error) {
	body, err := json.Marshal(message)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.url.String(), bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := c.http.Do(request)
	if err != nil {
		return nil, fmt.Errorf("%w from %s: %w", ErrUnreachable, c, cmp.Or(errors.Unwrap(err), err))
	}
	defer response.Body.Close()
	body, err = io.ReadAll(io.LimitReader(response.Body, maxAnswerBytes+1))
	switch code := response.StatusCode; {
	case err != nil:
		return nil, fmt.Errorf("%w from %s: %w", ErrUnreachable, c, err)
	case code == http.StatusTooManyRequests || code >= http.StatusBadGateway:
		return nil, fmt.Errorf("%w from %s: status %d", ErrUnreachable, c, code)
	case len(body) > maxAnswerBytes:
		return nil, fmt.Errorf("the answer of %s is over %d MiB", c, maxAnswerBytes>>20)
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
