package node

import cmtabci "github.com/cometbft/cometbft/abci/types"

// HandleOption is the application option that holds a *Handle.
const HandleOption = "fairorder-start-handle"

// Handle joins the start handler to the ordering, through an application of which
// it knows only the SDK's interface. The handler puts an empty one among the
// options, and abci.Install fills it in.
type Handle struct {
	Parts *Parts
	// Start checks the wiring, and takes back what was pending at the last stop.
	Start func() error
	// DryRun answers as CheckTx does, and keeps nothing.
	DryRun func(*cmtabci.RequestCheckTx) (*cmtabci.ResponseCheckTx, error)
	// Close saves what is pending.
	Close func() error
}
