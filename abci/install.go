// Package abci installs fair ordering in an application. Its handlers make every
// block follow from the validators' reports and committed state. Whatever goes
// wrong in them, a node still votes, and still proposes a valid block.
package abci

import (
	"errors"
	"io"
	"path/filepath"
	"sync"
	"time"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	cmtconfig "github.com/cometbft/cometbft/config"
	"github.com/spf13/cast"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/baseapp/txnrunner"
	"github.com/cosmos/cosmos-sdk/client/flags"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/mempool"

	"github.com/fairorder/fairchain/internal/arrivals"
	"github.com/fairorder/fairchain/internal/block"
	"github.com/fairorder/fairchain/internal/keys"
	"github.com/fairorder/fairchain/internal/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/keeper"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Config is what Install needs. Only Keeper and Options are required.
type Config struct {
	Keeper *keeper.Keeper
	// Options are the server's application options. They give "home", under which
	// the key shares are kept, and "mempool.type".
	Options interface{ Get(key string) any }

	// AppExtension keeps the application's own vote extensions.
	AppExtension *AppExtension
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

// AppExtension is an application's own use of vote extensions, such as a price
// oracle. Its bytes travel inside the module's extension and the envelope, so the
// application injects nothing into blocks. Every node must have the same one.
type AppExtension struct {
	Extend sdk.ExtendVoteHandler
	Verify sdk.VerifyVoteExtensionHandler
	// Apply runs before a block's transactions, if the block has extensions from
	// over two thirds of the power. Their signatures are checked, but they may
	// have skipped Verify. If it fails, its changes are undone and the block goes on.
	Apply func(ctx sdk.Context, votes []AppVote) error
}

// AppVote is one validator's part of an AppExtension, from the previous height.
type AppVote struct {
	Validator cmtabci.Validator
	Extension []byte
}

// Node is fair ordering in one running application.
type Node struct {
	app    *baseapp.BaseApp
	config Config
	logger log.Logger
	keeper *keeper.Keeper
	chain  block.Chain
	log    *arrivals.Log
	holder *keys.Holder
	door   *door
	prices struct {
		sync.Once
		coins sdk.DecCoins
	}

	// CometBFT makes the consensus calls one at a time, so these need no lock.
	judged  judged
	running *running
	voted   voted
}

// Install sets the application's ABCI handlers. Call it once, after SetAnteHandler
// and SetPreBlocker, which it wraps, and before the store is loaded. It replaces
// any other handler that was set on the application: pass those in the Config.
func Install(app *baseapp.BaseApp, config Config) (*Node, error) {
	if err := checkWiring(app, config); err != nil {
		return nil, errors.New("fairorder: " + err.Error())
	}
	simulated := config.Clock != nil
	config.fillIn(app)
	store := config.Keeper.Internal()
	store.Installed = true
	n := &Node{
		app: app, config: config, keeper: config.Keeper,
		logger: app.Logger().With(log.ModuleKey, "x/"+types.ModuleName),
		chain:  block.Chain{Store: store, Reader: txinfo.NewReader(app.TxDecode), AppExtends: config.AppExtension != nil},
		log:    arrivals.New(arrivals.DefaultBounds(), config.Clock),
	}
	home := cast.ToString(config.Options.Get(flags.FlagHome))
	n.holder = keys.NewHolder(store.Keys, filepath.Join(home, "config", types.ModuleName), config.Random, n.logger)
	n.door = &door{
		Node: n, ante: app.AnteHandler(), precedence: newPrecedence(),
		gossips: cast.ToString(config.Options.Get("mempool.type")) == cmtconfig.MempoolTypeApp,
	}
	if !simulated {
		n.door.outbox.filled = make(chan struct{}, 1)
	}

	app.SetAnteHandler(n.guard(app.AnteHandler()))
	app.SetCheckTxHandler(n.door.checkTx)
	app.SetInsertTxHandler(n.door.insertTx)
	app.SetReapTxsHandler(n.door.reapTxs)
	app.SetExtendVoteHandler(n.extendVote)
	app.SetVerifyVoteExtensionHandler(n.verifyVoteExtension)
	app.SetPrepareProposal(n.prepareProposal)
	app.SetProcessProposal(n.processProposal)
	app.SetPreBlocker(n.preBlock(app.PreBlocker()))
	app.SetBlockSTMTxRunner(runner{n})
	app.SetPrepareCheckStater(n.committed)
	return n, nil
}

func checkWiring(app *baseapp.BaseApp, config Config) error {
	switch ext := config.AppExtension; {
	case config.Keeper == nil:
		return errors.New("Config.Keeper is nil; build it with keeper.NewKeeper")
	case config.Options == nil:
		return errors.New("Config.Options is nil; pass the application options")
	case app.IsSealed():
		return errors.New("the store is already loaded; call abci.Install before Load or LoadLatestVersion")
	case app.AnteHandler() == nil:
		return errors.New("the application has no ante handler; call abci.Install after SetAnteHandler")
	case app.PreBlocker() == nil:
		return errors.New("the application has no PreBlocker; call abci.Install after SetPreBlocker")
	case app.MsgServiceRouter().HandlerByTypeURL(sdk.MsgTypeURL(&types.MsgSeal{})) == nil:
		return errors.New("the module is not registered; add fairorder.NewAppModule to the module manager, and call abci.Install after RegisterServices")
	case ext != nil && (ext.Extend == nil || ext.Verify == nil || ext.Apply == nil):
		return errors.New("Config.AppExtension needs Extend, Verify and Apply")
	}
	if _, none := app.Mempool().(mempool.NoOpMempool); !none {
		return errors.New("the arrival log takes the place of the SDK's mempool; set max-txs = -1 under [mempool] in app.toml, and do not call SetMempool")
	}
	return nil
}

func (c *Config) fillIn(app *baseapp.BaseApp) {
	stock := baseapp.NewDefaultProposalHandler(mempool.NoOpMempool{}, app)
	if c.PrepareProposal == nil {
		c.PrepareProposal = stock.PrepareProposalHandler()
	}
	if c.ProcessProposal == nil {
		c.ProcessProposal = stock.ProcessProposalHandler()
	}
	if c.CheckTx == nil {
		c.CheckTx = stockCheckTx
	}
	if c.TxRunner == nil {
		c.TxRunner = txnrunner.NewDefaultRunner(app.TxDecode)
	}
	if c.Clock == nil {
		c.Clock = time.Now
	}
}

// Internal gives this repository's other packages what they need to explain
// blocks and transactions. Its results are no part of the API.
func (n *Node) Internal() (block.Chain, *arrivals.Log) { return n.chain, n.log }
