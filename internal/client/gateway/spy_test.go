package gateway_test

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/gorilla/websocket"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// call is a request as a node reads it.
type call struct {
	Method string
	Params struct {
		Tx                 []byte
		Path, Data, Height string
	}
}

// A lie gives the result of a call, or nil to leave it to the real node.
type lie func(c call, truth func() map[string]any) any

// spy is a node that records all that it is sent, and may lie. The chain's own node is behind it.
type spy struct {
	url, behind string

	mu    sync.Mutex
	heard [][]byte
	sent  [][]byte
	lie   lie
}

func (c *testChain) spy(t *testing.T) *spy {
	s := &spy{behind: c.node()}
	server := httptest.NewServer(s)
	t.Cleanup(server.Close)
	s.url = server.URL
	return s
}

func (s *spy) tell(l lie) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lie = l
}

func (s *spy) hear(message []byte) (c call, l lie) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.heard = append(s.heard, message)
	if _ = json.Unmarshal(message, &c); strings.HasPrefix(c.Method, "broadcast_tx") {
		s.sent = append(s.sent, c.Params.Tx)
	}
	return c, s.lie
}

func (s *spy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if s.hear([]byte(r.RequestURI)); websocket.IsWebSocketUpgrade(r) {
		s.relay(w, r)
		return
	}
	body, _ := io.ReadAll(r.Body)
	ask := func() []byte {
		res, err := http.Post(s.behind, "application/json", bytes.NewReader(body))
		if err != nil {
			return nil
		}
		defer res.Body.Close()
		answer, _ := io.ReadAll(res.Body)
		return answer
	}
	truth := func() map[string]any {
		var reply struct{ Result map[string]any }
		_ = json.Unmarshal(ask(), &reply)
		return reply.Result
	}
	if c, l := s.hear(body); l != nil {
		if result := l(c, truth); result != nil {
			_ = json.NewEncoder(w).Encode(map[string]any{"jsonrpc": "2.0", "id": 1, "result": result})
			return
		}
	}
	_, _ = w.Write(ask())
}

func (s *spy) relay(w http.ResponseWriter, r *http.Request) {
	near, far := must(new(websocket.Upgrader).Upgrade(w, r, nil)), dial(s.behind)
	defer near.Close()
	defer far.Close()
	go func() {
		for kind, message, err := far.ReadMessage(); err == nil; kind, message, err = far.ReadMessage() {
			_ = near.WriteMessage(kind, message)
		}
	}()
	for kind, message, err := near.ReadMessage(); err == nil; kind, message, err = near.ReadMessage() {
		s.hear(message)
		_ = far.WriteMessage(kind, message)
	}
}

func dial(url string) *websocket.Conn {
	conn, res, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(url, "http")+"/websocket", nil)
	if err != nil {
		panic(err)
	}
	_ = res.Body.Close()
	return conn
}

var encoded = regexp.MustCompile(`[A-Za-z0-9+/]{16,}=*`)

// count is how many requests held those bytes: as they are, in hex or in base64.
func (s *spy) count(what []byte) (n int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, message := range s.heard {
		all := bytes.Clone(message)
		for _, word := range encoded.FindAllString(string(message), -1) {
			asHex, _ := hex.DecodeString(strings.TrimPrefix(word, "0x"))
			asBase64, _ := base64.StdEncoding.DecodeString(word)
			all = append(append(all, asHex...), asBase64...)
		}
		if bytes.Contains(all, what) {
			n++
		}
	}
	return n
}

// named is how many requests named an account.
func (s *spy) named(a *rpc.Account) int {
	return s.count(a.Address) + s.count([]byte(a.Address.String()))
}

// carriers lists what was broadcast, once each. It must all be light carriers, and nothing may have shown the secret.
func (s *spy) carriers(t *testing.T) (list [][]byte) {
	t.Helper()
	require.Zero(t, s.count([]byte(secret)), "the node could read a transaction")
	s.mu.Lock()
	defer s.mu.Unlock()
	seen := map[string]bool{}
	for _, tx := range s.sent {
		_, err := types.DecodeLightCarrier(tx)
		require.NoError(t, err)
		if !seen[string(tx)] {
			seen[string(tx)], list = true, append(list, tx)
		}
	}
	return list
}

// answer is the result of an abci_query.
func answer(value interface{ Marshal() ([]byte, error) }) any {
	return map[string]any{"response": map[string]any{"value": must(value.Marshal())}}
}

// holdBack accepts every transaction, passes none on, and then says this of it.
func holdBack(explanation func() *types.ExplainTxResponse) lie {
	return func(c call, _ func() map[string]any) any {
		switch {
		case c.Method == "broadcast_tx_sync":
			return map[string]any{"code": 0}
		case strings.HasSuffix(c.Params.Path, "Explain/Tx"):
			return answer(explanation())
		}
		return nil
	}
}
