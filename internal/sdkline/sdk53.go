//go:build sdk53

package sdkline

import (
	"cmp"
	"context"
	"errors"
	"io"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	dbm "github.com/cosmos/cosmos-db"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/client"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
)

// AppMempool says whether CometBFT has the app mempool.
const AppMempool = false

// The app mempool's names, so that its code compiles. CometBFT 0.38 refuses that
// type in config.toml, so the code never runs.
const (
	MempoolTypeApp = "app"
	CodeTypeRetry  = 32_000
)

// The app mempool's messages.
type (
	RequestInsertTx  struct{ Tx []byte }
	ResponseInsertTx struct{ Code uint32 }
	RequestReapTxs   struct{ MaxBytes, MaxGas uint64 }
	ResponseReapTxs  struct{ Txs [][]byte }
)

// NoAppMempool stands where a test rig would make the app mempool's calls.
func NoAppMempool(any) noAppMempool { return noAppMempool{} }

type noAppMempool struct{}

var errNoAppMempool = errors.New("CometBFT 0.38 has no app mempool")

// InsertTx fails.
func (noAppMempool) InsertTx(*RequestInsertTx) (*ResponseInsertTx, error) {
	return nil, errNoAppMempool
}

// ReapTxs fails.
func (noAppMempool) ReapTxs(*RequestReapTxs) (*ResponseReapTxs, error) { return nil, errNoAppMempool }

// HandlerField gives the path in BaseApp of the handler with that name.
func HandlerField(name string) string {
	return map[string]string{
		"PreBlocker": "preBlocker", "CheckTxHandler": "checkTxHandler", "PrepareCheckStater": "prepareCheckStater",
		"ExtendVoteHandler": "extendVote", "VerifyVoteExtensionHandler": "verifyVoteExt",
		"PrepareProposalHandler": "prepareProposal", "ProcessProposalHandler": "processProposal",
	}[name]
}

// ToCreator gives a NewApp the line's signature.
func ToCreator(create NewApp) servertypes.AppCreator {
	return func(logger log.Logger, db dbm.DB, _ io.Writer, opts servertypes.AppOptions) servertypes.Application {
		return create(logger, db, opts)
	}
}

// FromCreator undoes ToCreator.
func FromCreator(create servertypes.AppCreator) NewApp {
	return func(logger log.Logger, db dbm.DB, opts servertypes.AppOptions) servertypes.Application {
		return create(logger, db, nil, opts)
	}
}

// ValidateAuthority refuses a message that the module's authority did not send.
func ValidateAuthority(_ sdk.Context, authority, sender string) error {
	if sender != authority {
		return sdkerrors.ErrUnauthorized.Wrapf("invalid authority: expected %s, got %s", authority, sender)
	}
	return nil
}

// CmdContext gives the context of a client's command, which may have none.
func CmdContext(ctx client.Context) context.Context {
	return cmp.Or(ctx.CmdContext, context.Background())
}

// RunCheck runs a transaction on BaseApp's check state.
func RunCheck(app *baseapp.BaseApp, body []byte, tx sdk.Tx) (sdk.GasInfo, *sdk.Result, []cmtabci.Event, error) {
	gas, result, err := app.SimCheck(encodedAs(body), tx)
	return gas, result, nil, err
}

// encodedAs keeps a transaction's own bytes, on which its hash and gas depend.
func encodedAs(body []byte) sdk.TxEncoder { return func(sdk.Tx) ([]byte, error) { return body, nil } }
