package main

import (
	"slices"
	"strconv"
)

const (
	sdkModule   = "github.com/cosmos/cosmos-sdk"
	cometModule = "github.com/cometbft/cometbft"
	adapter     = "github.com/fairorder/fairchain/internal/sdkline"
	// ibcModule is in no older line's source, since it would raise a chain's own.
	ibcModule = "github.com/cosmos/ibc-go"
)

// line is one of the SDK's release lines, 0.minor.
type line struct {
	minor      int
	sdk, comet string
	// requires are the other modules that a chain on this line takes the SDK's parts from.
	requires []string
	// moved gives the line's import path for ours, and for all below it.
	moved map[string]string
	// rules are for "gofmt -r", in which a single lower-case letter stands for any expression.
	rules []string
}

func (l line) tag() string { return "sdk" + strconv.Itoa(l.minor) }

var before55 = []string{
	"sdk.GasTx -> sdkline.GasTx",
	"a.ValidatorByHistoricalConsAddr(b, c) -> a.GetValidatorByConsAddr(b, c)",

	// These take x/params' subspace, which only old migrations read.
	"auth.NewAppModule(a, b, c) -> auth.NewAppModule(a, b, c, nil)",
	"bank.NewAppModule(a, b, c) -> bank.NewAppModule(a, b, c, nil)",
	"distribution.NewAppModule(a, b, c, d, e) -> distribution.NewAppModule(a, b, c, d, e, nil)",
	"gov.NewAppModule(a, b, c, d) -> gov.NewAppModule(a, b, c, d, nil)",
	"mint.NewAppModule(a, b, c, d) -> mint.NewAppModule(a, b, c, d, nil)",
	"slashing.NewAppModule(a, b, c, d, e, f) -> slashing.NewAppModule(a, b, c, d, e, nil, f)",
	"staking.NewAppModule(a, b, c, d) -> staking.NewAppModule(a, b, c, d, nil)",
}

var lines = []line{
	{minor: 54, sdk: "v0.54.4", comet: "v0.39.4", rules: before55},
	{
		minor: 53, sdk: "v0.53.9", comet: "v0.38.26",
		requires: []string{"cosmossdk.io/x/evidence@v0.2.0", "cosmossdk.io/x/feegrant@v0.2.0", "cosmossdk.io/x/upgrade@v0.2.0"},
		moved: map[string]string{
			"cosmossdk.io/log/v2":     "cosmossdk.io/log",
			sdkModule + "/store/v2":   "cosmossdk.io/store",
			sdkModule + "/x/evidence": "cosmossdk.io/x/evidence",
			sdkModule + "/x/feegrant": "cosmossdk.io/x/feegrant",
			sdkModule + "/x/tx":       "cosmossdk.io/x/tx",
			sdkModule + "/x/upgrade":  "cosmossdk.io/x/upgrade",
		},
		rules: slices.Concat(before55, []string{
			"sdk.ValidateAuthority -> sdkline.ValidateAuthority",
			"a.GetCmdContextWithFallback() -> sdkline.CmdContext(a)",

			"sdk.TxRunner -> sdkline.TxRunner",
			"sdk.DeliverTxFunc -> sdkline.DeliverTxFunc",
			"txnrunner.NewDefaultRunner -> sdkline.NewDefaultRunner",
			"a.SetBlockSTMTxRunner(b) -> sdkline.SetTxRunner(a, b)",
			"a.RunTx(sdk.ExecModeCheck, b, c, -1, nil, nil) -> sdkline.RunCheck(a, b, c)",

			"a.MempoolTypeApp -> sdkline.MempoolTypeApp",
			"a.CodeTypeRetry -> sdkline.CodeTypeRetry",
			"a.RequestInsertTx -> sdkline.RequestInsertTx",
			"a.ResponseInsertTx -> sdkline.ResponseInsertTx",
			"a.RequestReapTxs -> sdkline.RequestReapTxs",
			"a.ResponseReapTxs -> sdkline.ResponseReapTxs",
			"a.App.InsertTx -> sdkline.NoAppMempool(a.App).InsertTx",
			"a.App.ReapTxs -> sdkline.NoAppMempool(a.App).ReapTxs",

			"builder.Build(a) -> builder.Build(a, nil)",
			"builder.Build(a, b...) -> builder.Build(a, nil, b...)",
			"nodeservice.RegisterNodeService(a, b, c, d) -> nodeservice.RegisterNodeService(a, b, c)",
			"govkeeper.NewKeeper(a, b, c, d, e, f, g, h, govkeeper.NewDefaultCalculateVoteResultsAndVotingPower(s)) -> govkeeper.NewKeeper(a, b, c, d, s, e, f, g, h)",
		}),
	},
}
