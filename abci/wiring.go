package abci

import (
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"strings"

	"github.com/cosmos/cosmos-sdk/baseapp"
	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkmempool "github.com/cosmos/cosmos-sdk/types/mempool"

	"github.com/fairorder/fairchain/internal/sdkline"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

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
	case ext != nil && (ext.Extend == nil || ext.Verify == nil || ext.Apply == nil && ext.FirstEntry == nil):
		return errors.New("Config.AppExtension needs Extend, Verify and Apply, or FirstEntry in place of Apply")
	case strings.HasPrefix(occupant(app, sdkline.HandlerField("CheckTxHandler")), reflect.TypeFor[Node]().PkgPath()+"."):
		return errors.New("fair ordering is already installed; call abci.Install once")
	}
	return checkOptions(app)
}

func checkOptions(app *baseapp.BaseApp) error {
	if _, none := app.Mempool().(sdkmempool.NoOpMempool); !none {
		return errors.New("the arrival log takes the place of the SDK's mempool; set max-txs = -1 under [mempool] in app.toml, and do not call SetMempool")
	}
	return nil
}

const runnerField = "txRunner"

// handlers lists what Install sets: its field in BaseApp, the call that changes
// it, and where the application's own belongs.
var handlers = []struct {
	field, setter, fix string
	// passed reports whether the Config keeps what was set before Install.
	passed func(Config) bool
}{
	{"anteHandler", "SetAnteHandler", "call it before abci.Install", wrapped},
	{sdkline.HandlerField("PreBlocker"), "SetPreBlocker", "call it before abci.Install", wrapped},
	{sdkline.HandlerField("CheckTxHandler"), "SetCheckTxHandler", "pass yours as Config.CheckTx", func(c Config) bool { return c.CheckTx != nil }},
	{sdkline.HandlerField("InsertTxHandler"), "SetInsertTxHandler", "remove that call", never},
	{sdkline.HandlerField("ReapTxsHandler"), "SetReapTxsHandler", "remove that call", never},
	{sdkline.HandlerField("ExtendVoteHandler"), "SetExtendVoteHandler", "pass yours in Config.AppExtension", extends},
	{sdkline.HandlerField("VerifyVoteExtensionHandler"), "SetVerifyVoteExtensionHandler", "pass yours in Config.AppExtension", extends},
	{sdkline.HandlerField("PrepareProposalHandler"), "SetPrepareProposal", "pass yours as Config.PrepareProposal", func(c Config) bool { return c.PrepareProposal != nil }},
	{sdkline.HandlerField("ProcessProposalHandler"), "SetProcessProposal", "pass yours as Config.ProcessProposal", func(c Config) bool { return c.ProcessProposal != nil }},
	{sdkline.HandlerField("PrepareCheckStater"), "SetPrepareCheckStater", "pass yours as Config.PrepareCheckState", func(c Config) bool { return c.PrepareCheckState != nil }},
	{
		runnerField, "SetBlockSTMTxRunner or blockexec.Apply",
		"pass yours as Config.TxRunner (blockexec.WithRunnerWrap hands it to you, before abci.Install)", func(c Config) bool { return c.TxRunner != nil },
	},
}

func wrapped(Config) bool   { return true }
func never(Config) bool     { return false }
func extends(c Config) bool { return c.AppExtension != nil }

// occupant names the function or type that a field of BaseApp holds, or gives ""
// if it holds none. BaseApp has no getters for these, so this reads them by
// reflection, which can neither call nor change them.
func occupant(app *baseapp.BaseApp, path string) string {
	v := reflect.ValueOf(app).Elem()
	for name := range strings.SplitSeq(path, ".") {
		if v = v.FieldByName(name); !v.IsValid() {
			return ""
		}
	}
	switch {
	case v.IsZero():
		return ""
	case v.Kind() == reflect.Func:
		return runtime.FuncForPC(v.Pointer()).Name()
	case v.Kind() == reflect.Interface:
		return v.Elem().Type().String()
	default:
		return v.Type().String()
	}
}

// warnReplaced names each handler of the application's own that Install is about to drop.
func warnReplaced(app *baseapp.BaseApp, config Config) {
	sdkDefault := reflect.TypeFor[baseapp.BaseApp]().PkgPath() + "."
	for _, h := range handlers {
		if was := occupant(app, h.field); was != "" && !strings.HasPrefix(was, sdkDefault) && !h.passed(config) {
			app.Logger().Warn("fairorder: abci.Install replaces what "+h.setter+" set, which will never run; "+h.fix, "replaced", was)
		}
	}
}

// guardHandlers notes the handlers as Install left them. Loading the store is the
// last step in building any application, so they are checked then. One with a
// store loader of its own is checked when the node starts, or at its first block.
func (n *Node) guardHandlers() {
	for _, h := range handlers {
		n.installed = append(n.installed, occupant(n.app, h.field))
	}
	if occupant(n.app, "storeLoader") != runtime.FuncForPC(reflect.ValueOf(baseapp.DefaultStoreLoader).Pointer()).Name() {
		return
	}
	n.app.SetStoreLoader(func(store storetypes.CommitMultiStore) error {
		if err := n.checkHandlers(); err != nil {
			return err
		}
		return baseapp.DefaultStoreLoader(store)
	})
}

func (n *Node) checkHandlers() error {
	for i, h := range handlers {
		if occupant(n.app, h.field) != n.installed[i] {
			return fmt.Errorf("fairorder: %s was called after abci.Install, and replaced the module's; %s", h.setter, h.fix)
		}
	}
	if err := checkOptions(n.app); err != nil {
		return fmt.Errorf("fairorder: %w", err)
	}
	return nil
}
