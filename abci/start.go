package abci

import (
	"path/filepath"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	cmtconfig "github.com/cometbft/cometbft/config"
	"github.com/spf13/cast"

	"github.com/cosmos/cosmos-sdk/client/flags"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/node"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// offerHandle gives the start handler what it needs, if that is what runs this application.
func (n *Node) offerHandle() {
	if handle, ok := n.config.Options.Get(node.HandleOption).(*node.Handle); ok {
		*handle = node.Handle{Parts: n.parts(), Start: n.start, DryRun: n.dryRun, Close: n.Close}
	}
}

func (n *Node) start() error {
	if err := n.checkHandlers(); err != nil {
		return err
	}
	n.resume()
	return nil
}

// resume takes back what was pending at the last stop. It waits for the first call
// from CometBFT, because commands such as export build the application too.
func (n *Node) resume() {
	n.resumed.Do(func() {
		// A simulation has a clock of its own, and must not depend on a disk.
		if n.simulated {
			return
		}
		n.warnOfSettings()
		if home := cast.ToString(n.config.Options.Get(flags.FlagHome)); home != "" {
			n.journal.Store(n.parts().Mempool.Resume(filepath.Join(home, "data", types.ModuleName, "arrivals")))
		}
	})
}

// warnOfSettings names those that the node can run with, at a price.
func (n *Node) warnOfSettings() {
	options := n.config.Options
	off := func(key string) bool { return options.Get(key) != nil && !cast.ToBool(options.Get(key)) }
	if cast.ToString(options.Get("mempool.type")) != cmtconfig.MempoolTypeApp {
		if off("mempool.recheck") {
			n.logger.Warn("CometBFT's pool will keep what has been queued or dropped, until it is full; set recheck = true under [mempool] in config.toml")
		}
		return
	}
	if off("consensus.create_empty_blocks") {
		n.logger.Warn("under the app mempool no transaction wakes a node that waits for one; set create_empty_blocks = true in config.toml")
	}
	if options.Get(node.HandleOption) == nil {
		n.logger.Warn("this node runs the app mempool without the start handler of abci/server: the check_tx RPC sends the transaction, " +
			"unconfirmed_txs is empty, and a repeat or a resend is refused with an error that clients do not know")
	}
}

// Close saves what is pending. The start handler of abci/server calls it. An
// application that does without that should call it from its own Close.
func (n *Node) Close() error {
	if j := n.journal.Load(); j != nil {
		return j.Close()
	}
	return nil
}

// saveReport makes sure that no restart contradicts the report that is about to leave.
func (n *Node) saveReport() {
	if j := n.journal.Load(); j != nil && !j.Cut(n.parts().Log.LastCutoff()) {
		n.logger.Warn("the disk is slow, so this vote does not wait for the arrival log to be saved")
	}
}

func (n *Node) dryRun(req *cmtabci.RequestCheckTx) (*cmtabci.ResponseCheckTx, error) {
	return n.parts().Mempool.DryRun(func(body []byte, tx sdk.Tx) (sdk.GasInfo, *sdk.Result, []cmtabci.Event, error) {
		return n.app.RunTx(sdk.ExecModeCheck, body, tx, -1, nil, nil)
	}, req)
}
