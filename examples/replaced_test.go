package examples_test

import (
	"bytes"
	"reflect"
	"strings"
	"testing"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	"github.com/stretchr/testify/require"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/baseapp/blockexec"
	"github.com/cosmos/cosmos-sdk/runtime"
	"github.com/cosmos/cosmos-sdk/server"
	"github.com/cosmos/cosmos-sdk/testutil/sims"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/mempool"

	"github.com/fairorder/fairchain/abci"
)

func applyBlockSTM(app *runtime.App, options ...blockexec.Option) { // SDK 0.54+
	blockexec.Apply(app.BaseApp, sims.AppOptionsMap{server.FlagBlockExecutor: "block-stm"}, app.GetStoreKeys(), app.TxDecode, nil, options...)
}

// setIdle calls one of BaseApp's setters with a handler that does nothing.
func setIdle(app *runtime.App, setter string) {
	set := reflect.ValueOf(app.BaseApp).MethodByName(setter)
	set.Call([]reflect.Value{reflect.MakeFunc(set.Type().In(0), func([]reflect.Value) []reflect.Value { return nil })})
}

func installed(t *testing.T) *runtime.App {
	t.Helper()
	app, cfg := unwired(t, log.NewNopLogger())
	app.SetPreBlocker(app.PreBlocker)
	_, err := abci.Install(app.BaseApp, cfg)
	require.NoError(t, err)
	return app
}

func TestCase53_WhatReplacesOurHandlersStopsTheNode(t *testing.T) {
	mistakes := map[string]func(*runtime.App){
		"blockexec.Apply": func(app *runtime.App) { applyBlockSTM(app) }, // SDK 0.54+
		"SetMempool":      func(app *runtime.App) { app.SetMempool(mempool.NewSenderNonceMempool()) },
	}
	for _, setter := range []string{
		"SetAnteHandler", "SetPreBlocker", "SetCheckTxHandler", "SetExtendVoteHandler",
		"SetVerifyVoteExtensionHandler", "SetPrepareProposal", "SetProcessProposal", "SetPrepareCheckStater",
		"SetInsertTxHandler", // SDK 0.54+
		"SetReapTxsHandler",  // SDK 0.54+
	} {
		mistakes[setter] = func(app *runtime.App) { setIdle(app, setter) }
	}
	for name, mistake := range mistakes {
		app := installed(t)
		mistake(app)
		require.ErrorContains(t, app.Load(true), name)
	}
}

func TestCase53_WhatLoadingCannotSeeStopsTheFirstBlock(t *testing.T) { // SDK 0.54+
	app := installed(t)
	app.SetStoreLoader(baseapp.DefaultStoreLoader)
	require.NoError(t, app.Load(true))
	applyBlockSTM(app)
	_, err := app.FinalizeBlock(&cmtabci.RequestFinalizeBlock{Height: 1})
	require.ErrorContains(t, err, "Config.TxRunner")
}

func TestCase53_InstallSaysWhatItCannotKeep(t *testing.T) {
	var logged bytes.Buffer
	app, cfg := unwired(t, log.NewLogger(&logged))
	app.SetPreBlocker(app.PreBlocker)
	setIdle(app, "SetExtendVoteHandler")
	applyBlockSTM(app, blockexec.WithRunnerWrap(func(r sdk.TxRunner) sdk.TxRunner { cfg.TxRunner = r; return r })) // SDK 0.54+
	_, err := abci.Install(app.BaseApp, cfg)
	require.NoError(t, err)
	require.Contains(t, logged.String(), "Config.AppExtension")
	require.Equal(t, 1, strings.Count(logged.String(), "abci.Install replaces"))
	_, err = abci.Install(app.BaseApp, cfg)
	require.ErrorContains(t, err, "call abci.Install once")
	require.NoError(t, app.Load(true))

	app, cfg = unwired(t, log.NewNopLogger())
	app.SetPreBlocker(app.PreBlocker)
	cfg.Options = sims.AppOptionsMap{"fairorder.signer-max-bytes": "10 KB"}
	_, err = abci.Install(app.BaseApp, cfg)
	require.ErrorContains(t, err, "give a number of bytes")
}
