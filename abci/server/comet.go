package server

import (
	"context"

	"github.com/cometbft/cometbft/blocksync"
	cmtconfig "github.com/cometbft/cometbft/config"
	"github.com/cometbft/cometbft/consensus"
	cmtmempool "github.com/cometbft/cometbft/mempool"
	cmtnode "github.com/cometbft/cometbft/node"
	"github.com/cometbft/cometbft/p2p"
	"github.com/cometbft/cometbft/privval"
	"github.com/cometbft/cometbft/proxy"
	"github.com/cometbft/cometbft/rpc/client/local"
	"github.com/cometbft/cometbft/state"
	"github.com/cometbft/cometbft/statesync"
	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/cosmos/cosmos-sdk/client"
	sdkserver "github.com/cosmos/cosmos-sdk/server"
	serverlog "github.com/cosmos/cosmos-sdk/server/log"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/fairorder/fairchain/internal/node"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/internal/node/cometpool"
)

// startComet starts CometBFT, and returns a client that calls it directly.
func startComet(ctx context.Context, svr *sdkserver.Context, app servertypes.Application, handle *node.Handle) (_ client.CometRPC, stop func(), err error) {
	config := *svr.Config
	config.RPC = new(*config.RPC)
	connection := application{Application: sdkserver.NewCometABCIWrapper(app), dryRun: handle.DryRun}
	if config.Mempool.Type == cmtconfig.MempoolTypeApp { // SDK 0.54+
		connection.pool = cometpool.New(config.Mempool, app, handle.Parts.Log)
	}
	comet, err := newNode(ctx, svr, &config, connection)
	if err != nil {
		return nil, nil, err
	}
	env, err := comet.ConfigureRPC()
	if err != nil {
		return nil, nil, err
	}
	if connection.pool != nil { // SDK 0.54+
		env.Mempool = connection.pool
		// The libp2p switch cannot replace a reactor.
		if _, classic := comet.Switch().(*p2p.Switch); classic {
			reactor := connection.pool.Reactor(comet.MempoolReactor().(*cmtmempool.AppReactor))
			cmtnode.CustomReactors(map[string]p2p.Reactor{"MEMPOOL": reactor})(comet)
		}
	}
	if connection.pool == nil {
		env.Mempool = cometpool.Throttled(env.Mempool, handle.Parts.Mempool)
		if _, classic := any(comet.Switch()).(*p2p.Switch); classic {
			reactor := cometpool.FloodReactor(comet.MempoolReactor().(*cmtmempool.Reactor), handle.Parts.Mempool)
			cmtnode.CustomReactors(map[string]p2p.Reactor{"MEMPOOL": reactor})(comet)
		}
	}
	env.Mempool, env.ProxyAppMempool = cometpool.StockErrors(env.Mempool), dryRunConnection{env.ProxyAppMempool}

	if connection.pool == nil {
		repool(comet.Mempool(), handle.Parts.Log)
	}
	stopRPC, err := serveRPC(env)
	if err != nil {
		return nil, nil, err
	}
	config.RPC.ListenAddress = "" // or CometBFT would serve it too
	if err := comet.Start(); err != nil {
		stopRPC()
		return nil, nil, err
	}
	return localClient{local.New(comet), env}, func() {
		stopRPC()
		_ = comet.Stop() // it fails only if it has stopped already
	}, nil
}

// repool puts what the log has restored in the flood pool, which gossips it. What
// that has no room for stays in the log.
func repool(pool cmtmempool.Mempool, log *arrivals.Log) {
	stamped, side, _ := log.Size()
	restored, _ := log.List("", 0, stamped+side)
	for _, tx := range restored {
		_ = pool.CheckTx(tx.Body, nil, cmtmempool.TxInfo{})
	}
}

func newNode(ctx context.Context, svr *sdkserver.Context, config *cmtconfig.Config, app application) (*cmtnode.Node, error) {
	nodeKey, err := p2p.LoadOrGenNodeKey(config.NodeKeyFile())
	if err != nil {
		return nil, err
	}
	genesis := func() (*cmttypes.GenesisDoc, error) {
		doc, err := genutiltypes.AppGenesisFromFile(config.GenesisFile())
		if err != nil {
			return nil, err
		}
		return doc.ToGenesisDoc()
	}
	metrics := func(chainID string) (
		cs *consensus.Metrics, peers *p2p.Metrics, pool *cmtmempool.Metrics, st *state.Metrics,
		abci *proxy.Metrics, blocks *blocksync.Metrics, snapshots *statesync.Metrics,
	) {
		cs, peers, pool, st, abci, blocks, snapshots = cmtnode.DefaultMetricsProvider(config.Instrumentation)(chainID)
		if app.pool != nil {
			app.pool.Metrics = pool
		}
		return cs, peers, pool, st, abci, blocks, snapshots
	}
	signer := privval.LoadOrGenFilePV(config.PrivValidatorKeyFile(), config.PrivValidatorStateFile())
	return cmtnode.NewNodeWithContext(ctx, config, signer, nodeKey, proxy.NewLocalClientCreator(app),
		genesis, cmtconfig.DefaultDBProvider, metrics, serverlog.CometLoggerWrapper{Logger: svr.Logger})
}
