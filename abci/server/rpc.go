package server

import (
	"context"
	"errors"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/cometbft/cometbft/libs/pubsub"
	"github.com/cometbft/cometbft/rpc/core"
	coregrpc "github.com/cometbft/cometbft/rpc/grpc"
	rpcserver "github.com/cometbft/cometbft/rpc/jsonrpc/server"
	"github.com/rs/cors"
)

// serveRPC serves CometBFT's routes as [rpc] in config.toml asks. CometBFT would
// do so itself, but over an environment that it lets nobody change.
func serveRPC(env *core.Environment) (stop func(), err error) {
	settings := env.Config
	var listeners []net.Listener
	stop = func() {
		for _, listener := range listeners {
			_ = listener.Close()
		}
	}
	serve := func(address string, connections int, on func(net.Listener) error) error {
		listener, err := rpcserver.Listen(address, connections)
		if err != nil {
			stop()
			return err
		}
		listeners = append(listeners, listener)
		go func() {
			if err := on(listener); err != nil && !errors.Is(err, net.ErrClosed) {
				env.Logger.Error("the RPC server has stopped", "address", address, "cause", err)
			}
		}()
		return nil
	}

	for _, address := range strings.FieldsFunc(settings.ListenAddress, func(r rune) bool { return r == ',' || r == ' ' }) {
		if err := serve(address, settings.MaxOpenConnections, func(l net.Listener) error { return serveHTTP(env, l) }); err != nil {
			return nil, err
		}
	}
	if settings.ListenAddress != "" && settings.GRPCListenAddress != "" {
		//nolint:staticcheck // Deprecated, but grpc_laddr still asks for it.
		err = serve(settings.GRPCListenAddress, settings.GRPCMaxOpenConnections, func(l net.Listener) error { return coregrpc.StartGRPCServer(env, l) })
	}
	return stop, err
}

func serveHTTP(env *core.Environment, listener net.Listener) error {
	settings, logger := env.Config, env.Logger.With("module", "rpc-server")
	limits := rpcserver.DefaultConfig()
	limits.MaxOpenConnections, limits.MaxRequestBatchSize = settings.MaxOpenConnections, settings.MaxRequestBatchSize
	limits.MaxBodyBytes, limits.MaxHeaderBytes = settings.MaxBodyBytes, settings.MaxHeaderBytes
	// broadcast_tx_commit must have time to say that it timed out.
	if limits.WriteTimeout <= settings.TimeoutBroadcastTxCommit {
		limits.WriteTimeout = settings.TimeoutBroadcastTxCommit + time.Second
	}

	routes := env.GetRoutes()
	if settings.Unsafe {
		env.AddUnsafeRoutes(routes)
	}
	sockets := rpcserver.NewWebsocketManager(routes,
		rpcserver.ReadLimit(settings.MaxBodyBytes),
		rpcserver.WriteChanCapacity(settings.WebSocketWriteBufferSize),
		rpcserver.OnDisconnect(func(subscriber string) {
			if err := env.EventBus.UnsubscribeAll(context.Background(), subscriber); err != nil && !errors.Is(err, pubsub.ErrSubscriptionNotFound) {
				logger.Error("could not end a client's subscriptions", "client", subscriber, "cause", err)
			}
		}))
	sockets.SetLogger(logger.With("protocol", "websocket"))
	mux := http.NewServeMux()
	mux.HandleFunc("/websocket", sockets.WebsocketHandler)
	rpcserver.RegisterRPCFuncs(mux, routes, logger)

	var handler http.Handler = mux
	if settings.IsCorsEnabled() {
		handler = cors.New(cors.Options{
			AllowedOrigins: settings.CORSAllowedOrigins, AllowedMethods: settings.CORSAllowedMethods, AllowedHeaders: settings.CORSAllowedHeaders,
		}).Handler(mux)
	}
	if settings.IsTLSEnabled() {
		return rpcserver.ServeTLS(listener, handler, settings.CertFile(), settings.KeyFile(), logger, limits)
	}
	return rpcserver.Serve(listener, handler, logger, limits)
}
