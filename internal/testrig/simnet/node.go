package simnet

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/cometbft/cometbft/crypto/ed25519"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/rs/zerolog"

	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/baseapp"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/internal/private"
)

// Node is one app, with what CometBFT keeps beside it.
type Node struct {
	Index int
	// App is nil while the node is stopped.
	App      *app.App
	Operator *Account
	// Home holds the key shares, under config/fairorder.
	Home string
	// Skew is how far the node's clock is ahead.
	Skew time.Duration
	// Cut keeps a running node out of consensus. Clear it and call Sync.
	Cut bool

	net    *Network
	db     dbm.DB
	keys   []ed25519.PrivKey // the last is the newest
	random *rand.ChaCha8
	height int64
	pool   pool
	log    bytes.Buffer
}

func (net *Network) newNode(index int, operator *Account) *Node {
	n := &Node{Index: index, Operator: operator, Home: net.t.TempDir(), net: net, random: rand.NewChaCha8(net.secret("node", index))}
	n.newKey()
	return n
}

func (n *Node) String() string { return fmt.Sprintf("node%d", n.Index) }

// Now is the time on the node's own clock.
func (n *Node) Now() time.Time { return n.net.Now().Add(n.Skew) }

// Height is that of the last block that the node has committed.
func (n *Node) Height() int64 { return n.height }

// Ready reports whether the node can take part in the next block.
func (n *Node) Ready() bool { return n.App != nil && !n.Cut && n.height == n.net.Height() }

func (n *Node) open() {
	mempool := "flood"
	if n.net.config.AppMempool {
		mempool = "app"
	}
	var prices string
	if n.Index < len(n.net.config.GasPrices) {
		prices = n.net.config.GasPrices[n.Index]
	}
	options := []func(*baseapp.BaseApp){baseapp.SetIAVLDisableFastNode(true), baseapp.SetIAVLSyncPruning(true), baseapp.SetMinGasPrices(prices)}
	if n.net.config.Optimistic {
		options = append(options, baseapp.SetOptimisticExecution())
	}
	var err error
	n.App, err = app.New(log.NewCustomLogger(zerolog.New(zerolog.SyncWriter(&n.log)).Level(zerolog.InfoLevel)), n.db, app.Config{
		Home: n.Home, ChainID: ChainID, Now: n.Now, Random: n.random, MempoolType: mempool, MempoolSize: n.net.config.PoolTxs, MempoolRecheck: true,
		BaseApp: options,
	})
	n.must(err, "start")
	n.pool = pool{seen: map[txinfo.Hash]bool{}}
}

func (n *Node) initChain() *abci.ResponseInitChain {
	n.db, n.height = dbm.NewMemDB(), n.net.genesis.InitialHeight-1
	n.open()
	res, err := n.App.InitChain(n.net.genesis)
	n.must(err, "InitChain")
	return res
}

// Stop kills the node. It keeps its database and its files, and nothing else.
func (n *Node) Stop() { n.App = nil }

// Restart stops the node if it runs, starts it, and syncs it unless it is cut off.
func (n *Node) Restart() {
	n.net.t.Helper()
	if n.height < n.net.genesis.InitialHeight {
		n.initChain()
	} else {
		n.open()
	}
	if !n.Cut {
		n.Sync()
	}
}

// Sync runs the blocks that the node lacks, with no Process, Extend or Verify.
func (n *Node) Sync() {
	n.net.t.Helper()
	for n.height < n.net.Height() {
		n.Finalize()
		n.Commit()
	}
}

// Context reads the node's committed state. Writes to it are thrown away.
func (n *Node) Context() sdk.Context {
	header := cmtproto.Header{ChainID: ChainID, Height: n.height, Time: n.net.BlockAt(n.height).Time}
	ctx := sdk.NewContext(n.App.CommitMultiStore().CacheMultiStore(), header, false, log.NewNopLogger())
	return ctx.WithConsensusParams(n.App.GetConsensusParams(ctx))
}

// Parts are those of the node's ordering.
func (n *Node) Parts() *node.Parts { return private.Of(n.App.FairOrder) }

// Log is the node's arrival log.
func (n *Node) Log() *arrivals.Log { return n.Parts().Log }

// Status is what the arrival log says of a transaction. The state is empty if it knows nothing.
func (n *Node) Status(tx []byte) arrivals.Status {
	status, _ := n.Log().Status(txinfo.Sum(tx))
	return status
}

// Logged lists the node's log lines, in JSON, that contain a text.
func (n *Node) Logged(text string) (lines []string) {
	for line := range strings.Lines(n.log.String()) {
		if strings.Contains(line, text) {
			lines = append(lines, strings.TrimSpace(line))
		}
	}
	return lines
}

// ForgetLog empties the log.
func (n *Node) ForgetLog() { n.log.Reset() }

// Errors lists the log lines of that level.
func (n *Node) Errors() []string { return n.Logged(`"level":"error"`) }

func (n *Node) must(err error, what string) {
	if err != nil {
		n.net.t.Helper()
		n.net.must(err, n.String()+": "+what)
	}
}
