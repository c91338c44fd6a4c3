// Package abci installs fair ordering in an application. Its handlers make every
// block follow from the validators' reports and committed state. Whatever goes
// wrong in them, a node still votes, and still proposes a valid block.
package abci

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	cmtconfig "github.com/cometbft/cometbft/config"
	"github.com/spf13/cast"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/baseapp/txnrunner"
	"github.com/cosmos/cosmos-sdk/client/flags"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkmempool "github.com/cosmos/cosmos-sdk/types/mempool"

	"github.com/fairorder/fairchain/internal/consensus/ante"
	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/internal/node/journal"
	"github.com/fairorder/fairchain/internal/node/keyholder"
	"github.com/fairorder/fairchain/internal/node/mempool"
	"github.com/fairorder/fairchain/internal/node/plans"
	"github.com/fairorder/fairchain/internal/node/shares"
	"github.com/fairorder/fairchain/internal/node/voter"
	"github.com/fairorder/fairchain/internal/private"
	"github.com/fairorder/fairchain/x/fairorder/keeper"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Config is what Install needs. Only Keeper and Options are required.
type Config struct {
	Keeper *keeper.Keeper
	// Options are the server's application options. They give "home", under which the
	// key shares and the arrival log are kept, and the node's other settings.
	Options interface{ Get(key string) any }

	// AppExtension keeps the application's own vote extensions.
	AppExtension *AppExtension
	// Selector lets a class name part of a type, such as the calls of one contract. It
	// must depend on the message alone, and be the same on every node and in verify.
	Selector func(sdk.Msg) string
	// Signers reads the signers and nonces of transactions that hold them in a place of
	// their own, as Ethereum's do. A nonce must be its account's sequence. Where it gives
	// none, the Cosmos signatures count. It must be the same on every node and in verify.
	// The application's decoder must refuse all but one encoding of what is so signed:
	// otherwise anyone can delay a transaction by sending copies under other hashes.
	Signers sdkmempool.SignerExtractionAdapter
	// The application's own handlers go here, because BaseApp gives no way to
	// read them back. The first three run only while everything is off.
	PrepareProposal   sdk.PrepareProposalHandler
	ProcessProposal   sdk.ProcessProposalHandler
	CheckTx           sdk.CheckTxHandler
	PrepareCheckState sdk.PrepareCheckStater
	TxRunner          sdk.TxRunner

	// Clock and Random replace the system's, for a simulation.
	Clock  func() time.Time
	Random io.Reader
}

// Node is fair ordering in one running application.
type Node struct {
	internals
	app    *baseapp.BaseApp
	config Config
	logger log.Logger

	simulated   bool
	signerBytes int
	// installed names what Install set, in the order of handlers.
	installed []string
	resumed   sync.Once
	journal   atomic.Pointer[journal.Journal]

	// CometBFT makes the consensus calls one at a time, but optimistic execution
	// runs a block beside them. So whatever uses a plan holds planning.
	planning sync.Mutex
	plans    plans.Cache
	running  *running
	origins  *ante.Origins

	// Only VerifyVoteExtension and ExtendVote use these.
	bounds       block.ExtensionBounds
	boundsHeight int64
	clock        voter.ClockWatch
}

type internals = private.Field[node.Parts]

func (n *Node) parts() *node.Parts { return private.Of(n) }

// Install sets the application's ABCI handlers. Call it once, after SetAnteHandler
// and SetPreBlocker, which it wraps, and before the store is loaded. It replaces
// any other handler that was set on the application: pass those in the Config.
// If one is set afterwards, the node does not start.
func Install(app *baseapp.BaseApp, config Config) (*Node, error) {
	if err := checkWiring(app, config); err != nil {
		return nil, fmt.Errorf("fairorder: %w", err)
	}
	signerBytes, err := voter.SignerLimit(config.Options.Get(voter.SignerOption))
	if err != nil {
		return nil, err
	}
	warnReplaced(app, config)
	simulated := config.Clock != nil
	config.fillIn(app)
	store := *private.Of(config.Keeper)
	store.Installed, store.Selects = true, config.Selector != nil
	store.Routes = func(typeURL string) bool { return app.MsgServiceRouter().HandlerByTypeURL(typeURL) != nil }
	logger := app.Logger().With(log.ModuleKey, "x/"+types.ModuleName)
	home := cast.ToString(config.Options.Get(flags.FlagHome))
	gossips := cast.ToString(config.Options.Get("mempool.type")) == cmtconfig.MempoolTypeApp
	parts := node.Parts{
		Chain:  block.Chain{Store: store, Reader: txinfo.NewReader(app.TxDecode), AppExtends: config.AppExtension != nil},
		Log:    arrivals.New(logBounds(config, gossips), config.Clock),
		Holder: keyholder.New(store.Keys, filepath.Join(home, "config", types.ModuleName), config.Random, logger),
	}
	parts.Chain.Reader.Selector, parts.Chain.Reader.Signers = config.Selector, config.Signers
	origins := new(ante.Origins)
	anteHandler := ante.Wrap(parts.Chain, origins, app.AnteHandler())
	parts.Mempool = mempool.New(mempool.Config{
		App: app, Chain: parts.Chain, Log: parts.Log, Ante: anteHandler, StockCheckTx: config.CheckTx,
		Gossips: gossips, Rechecks: !gossips && cast.ToBool(config.Options.Get("mempool.recheck")),
		Clock: config.Clock, Simulated: simulated, Logger: logger,
	})
	parts.Shares = shares.New(shares.Config{
		Store: store, Holder: parts.Holder, Wake: parts.Mempool.Wake, Simulated: simulated, Logger: logger,
		Gossips: gossips, MaxMessageBytes: cast.ToInt(config.Options.Get("mempool.max_tx_bytes")),
	})
	n := &Node{
		internals: private.New(parts), app: app, config: config, logger: logger, simulated: simulated, signerBytes: signerBytes,
		plans: plans.Cache{Chain: parts.Chain, Logger: logger}, origins: origins,
		clock: voter.ClockWatch{Now: config.Clock, Logger: logger},
	}

	app.SetAnteHandler(parts.Mempool.WrapAnte(anteHandler))
	app.SetCheckTxHandler(n.checkTx)
	app.SetInsertTxHandler(n.insertTx) // SDK 0.54+
	app.SetReapTxsHandler(n.reapTxs)   // SDK 0.54+
	app.SetExtendVoteHandler(n.extendVote)
	app.SetVerifyVoteExtensionHandler(n.verifyVoteExtension)
	app.SetPrepareProposal(n.prepareProposal)
	app.SetProcessProposal(n.processProposal)
	app.SetPreBlocker(n.preBlock(app.PreBlocker()))
	app.SetBlockSTMTxRunner(runner{n})
	app.SetPrepareCheckStater(n.committed)
	n.guardHandlers()
	n.offerHandle()
	return n, nil
}

// logBounds leaves most of the flood pool to transactions that can run.
func logBounds(config Config, gossips bool) arrivals.Bounds {
	bounds := arrivals.DefaultBounds()
	if !gossips {
		pool := cmp.Or(cast.ToInt(config.Options.Get("mempool.size")), cmtconfig.DefaultMempoolConfig().Size)
		bounds.SideTxs = min(bounds.SideTxs, pool/4)
	}
	return bounds
}

func (c *Config) fillIn(app *baseapp.BaseApp) {
	stock := baseapp.NewDefaultProposalHandler(sdkmempool.NoOpMempool{}, app)
	if c.PrepareProposal == nil {
		c.PrepareProposal = stock.PrepareProposalHandler()
	}
	if c.ProcessProposal == nil {
		c.ProcessProposal = stock.ProcessProposalHandler()
	}
	if c.TxRunner == nil {
		c.TxRunner = txnrunner.NewDefaultRunner(app.TxDecode)
	}
	if c.Clock == nil {
		c.Clock = time.Now
	}
}
