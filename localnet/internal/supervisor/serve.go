package supervisor

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"time"

	"github.com/cometbft/cometbft/libs/tempfile"

	"github.com/fairorder/fairchain/localnet/internal/home"
)

const (
	runFile     = "run.json"
	controlPath = "/control/v1"
)

// contact is the content of runFile: how to reach the running supervisor.
type contact struct {
	Version int    `json:"version"`
	URL     string `json:"url"`
	Token   string `json:"token"`
}

// serve opens the supervisor's own ports.
func (s *supervisor) serve() (closeAll func(), err error) {
	me := contact{Version: 1, URL: "http://" + home.Loopback(s.Home.WebPort) + controlPath, Token: rand.Text()}
	web := http.NewServeMux()
	web.Handle("POST "+controlPath, s.control(me.Token))
	if s.Web != nil {
		web.Handle("/", s.Web)
	}
	handlers := map[int]http.Handler{s.Home.WebPort: web}
	if s.Faucet != nil {
		handlers[s.Home.Faucet.Port] = s.Faucet
	}

	path := filepath.Join(s.Home.Dir, runFile)
	var servers []*http.Server
	closeAll = func() {
		_ = os.Remove(path)
		// Shutdown lets the answer to `down` out. Close ends any stream.
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		for _, server := range servers {
			_, _ = server.Shutdown(ctx), server.Close()
		}
	}
	for port, handler := range handlers {
		listener, err := net.Listen("tcp", home.Loopback(port))
		if err != nil {
			closeAll()
			return nil, err
		}
		server := &http.Server{Handler: handler, ReadHeaderTimeout: 10 * time.Second}
		servers = append(servers, server)
		go func() { _ = server.Serve(listener) }()
	}
	data, err := json.Marshal(me)
	if err == nil {
		err = tempfile.WriteFileAtomic(path, data, 0o600)
	}
	if err != nil {
		closeAll()
		return nil, err
	}
	return closeAll, nil
}
