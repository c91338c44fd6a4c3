package simnet

import (
	"time"

	genutiltypes "github.com/cosmos/cosmos-sdk/x/genutil/types"

	"github.com/fairorder/fairchain/app"
)

// Relaunch exports the chain and starts every node from that genesis, on an empty
// database and with its old files. The first block has yet to run, and Blocks
// starts afresh. Edit, if not nil, changes the genesis first.
func (net *Network) Relaunch(options app.ExportOptions, edit func(*genutiltypes.AppGenesis)) {
	net.t.Helper()
	genesis, err := net.Current().App.Export(options)
	net.must(err, "export")
	if edit != nil {
		edit(genesis)
	}
	net.Advance(time.Second)
	net.launch(genesis.AppState, *genesis.Consensus.Params, max(genesis.InitialHeight, 1))
}
