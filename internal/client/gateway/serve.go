package gateway

import (
	"context"
	"io"
	stdlog "log"
	"net"
	"net/http"
	"time"

	"github.com/cometbft/cometbft/libs/log"
	rpcserver "github.com/cometbft/cometbft/rpc/jsonrpc/server"
	"github.com/rs/cors"
	"golang.org/x/net/netutil"
	"golang.org/x/sync/errgroup"
)

const (
	// maxConnections is for each of the two ports.
	maxConnections = 900
	readWait       = 10 * time.Second
	stopWait       = 2 * time.Second
)

// LocalOrigins are pages on this machine, and wallets' browser extensions.
var LocalOrigins = []string{"http://localhost", "http://localhost:*", "http://127.0.0.1", "http://127.0.0.1:*", "chrome-extension://*", "moz-extension://*"}

// Serve answers the RPC and REST on those listeners until ctx ends, and then closes them and the gateway.
func (g *Gateway) Serve(ctx context.Context, rpc, rest net.Listener) error {
	defer g.close()
	// A node's own limits on a request's size and a batch's length.
	limits, routes, silent := rpcserver.DefaultConfig(), g.routes(), log.NewNopLogger()
	mux := http.NewServeMux()
	rpcserver.RegisterRPCFuncs(mux, routes, silent)
	mux.HandleFunc("/websocket", rpcserver.NewWebsocketManager(routes,
		rpcserver.ReadLimit(limits.MaxBodyBytes),
		rpcserver.OnDisconnect(func(client string) { _ = g.subscriptions.remove(subscription{client: client}) }),
	).WebsocketHandler)

	group, ctx := errgroup.WithContext(ctx)
	for listener, handler := range map[net.Listener]http.Handler{
		rpc:  rpcserver.PreChecksHandler(rpcserver.RecoverAndLogHandler(mux, silent), limits),
		rest: http.MaxBytesHandler(g.rest(), limits.MaxBodyBytes),
	} {
		server := &http.Server{
			Handler: g.fromOrigins(handler), ReadHeaderTimeout: readWait, ReadTimeout: commitWait + 2*readWait, IdleTimeout: time.Minute,
			ErrorLog: stdlog.New(io.Discard, "", 0),
		}
		group.Go(func() error {
			if err := server.Serve(netutil.LimitListener(listener, maxConnections)); ctx.Err() == nil {
				return err
			}
			return nil
		})
		group.Go(func() error {
			<-ctx.Done()
			grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopWait)
			defer cancel()
			_, _ = server.Shutdown(grace), server.Close()
			return nil
		})
	}
	return group.Wait()
}

// fromOrigins refuses other pages outright. CORS alone would only hide the
// answer from them, after the deposit had paid.
func (g *Gateway) fromOrigins(next http.Handler) http.Handler {
	policy := cors.New(cors.Options{AllowedOrigins: g.Origins, AllowedHeaders: []string{"*"}, AllowPrivateNetwork: true})
	return policy.Handler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Origin") != "" && (len(g.Origins) == 0 || !policy.OriginAllowed(r)) {
			http.Error(w, "the gateway does not serve this page: add its origin with --origin", http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	}))
}
