// Package simnet runs several real apps in one process, on memory databases and
// a virtual clock, with a driver in CometBFT's place. A script can run a whole
// block (Network.Block) or each phase of one (Propose, Process, Extend, Verify
// and Decide).
//
// The same seed and script give the same chain. Wherever CometBFT would panic or
// halt, the test fails at once. Nothing here is safe for concurrent use.
package simnet

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	cmtstate "github.com/cometbft/cometbft/state"
	cmttypes "github.com/cometbft/cometbft/types"

	"github.com/fairorder/fairchain/internal/sdkline"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// ChainID is that of every network.
const ChainID = "simnet-1"

// T is what a network needs of a test.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
	TempDir() string
}

// Config describes a network. The zero value is four equal validators under the
// chain's default parameters.
type Config struct {
	Seed uint64
	// Powers has one item for each node. A node with no power is no validator until it joins.
	Powers []int64
	// Accounts is how many are funded, apart from the operators. The default is eight.
	Accounts int
	// These three edit the defaults.
	Params    func(*types.Params)
	Consensus func(*cmttypes.ConsensusParams)
	Genesis   func(appState map[string]json.RawMessage)
	// AppMempool picks CometBFT's app mempool over flood.
	AppMempool bool
	// Optimistic turns on optimistic execution.
	Optimistic bool
	// GasPrices are the nodes' minimum prices. The default is none.
	GasPrices []string
	// PayFees has a transaction with no fee of its own pay 0.025 a gas.
	PayFees bool
	// Deposits are the balances of those in the genesis, owned by the first accounts.
	Deposits []int64
	// PoolTxs is the size of the flood pool. The default is CometBFT's.
	PoolTxs int
}

// Network is the nodes, the chain that they have decided, and the clock.
type Network struct {
	Nodes    []*Node
	Accounts []*Account
	// Blocks are all that were decided, oldest first.
	Blocks []*Block
	// Gossip, if set, is given each transaction that a node would send to its
	// peers. Nothing travels between nodes unless the script sends it.
	Gossip func(from *Node, tx []byte)

	t        T
	config   Config
	apps     int
	clock    clock
	genesis  *abci.RequestInitChain
	state    cmtstate.State
	round    int32
	votes    []*Vote // on the last block
	nonces   int64
	deposits int
}

// New makes a network and runs its first block, before which no node takes a transaction.
func New(t T, config Config) *Network {
	t.Helper()
	net := assemble(t, config, math.MaxInt)
	net.Block(Options{})
	return net
}

// assemble makes a network in which only the first so many nodes run an app.
func assemble(t T, config Config, apps int) *Network {
	t.Helper()
	if test, ok := t.(interface{ Skip(...any) }); ok && config.AppMempool && !sdkline.AppMempool {
		test.Skip("this SDK has no app mempool")
	}
	config.AppMempool = config.AppMempool && sdkline.AppMempool
	if len(config.Powers) == 0 {
		config.Powers = []int64{100, 100, 100, 100}
	}
	config.PoolTxs = cmp.Or(config.PoolTxs, 5000)
	net := &Network{t: t, config: config, apps: apps, clock: clock{now: time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)}}
	for i := range cmp.Or(config.Accounts, 8) {
		net.Accounts = append(net.Accounts, net.newAccount(i))
	}
	for i := range config.Powers {
		net.Nodes = append(net.Nodes, net.newNode(i, net.newAccount(len(net.Accounts)+i)))
	}
	appState, consensus := net.makeGenesis()
	net.launch(appState, consensus, 1)
	return net
}

// launch starts every node on an empty database.
func (net *Network) launch(appState []byte, consensus cmttypes.ConsensusParams, height int64) {
	net.t.Helper()
	net.must(consensus.ValidateBasic(), "consensus parameters")
	net.genesis = &abci.RequestInitChain{
		Time: net.Now(), ChainId: ChainID, InitialHeight: height,
		ConsensusParams: new(consensus.ToProto()), AppStateBytes: appState,
	}
	net.Blocks, net.votes, net.round = nil, nil, 0
	var res *abci.ResponseInitChain
	for _, n := range net.Nodes[:min(net.apps, len(net.Nodes))] {
		res = n.initChain()
	}
	validators, err := cmttypes.PB2TM.ValidatorUpdates(res.Validators)
	net.must(err, "genesis validators")
	set := cmttypes.NewValidatorSet(validators)
	net.state = cmtstate.State{
		Version: cmtstate.InitStateVersion, ChainID: ChainID, InitialHeight: height,
		LastBlockHeight: height - 1, LastBlockTime: net.Now(), AppHash: res.AppHash, ConsensusParams: consensus,
		LastValidators: cmttypes.NewValidatorSet(nil), Validators: set, NextValidators: set.CopyIncrementProposerPriority(1),
	}
}

// Height is that of the last decided block.
func (net *Network) Height() int64 { return net.state.LastBlockHeight }

// Last is the last decided block.
func (net *Network) Last() *Block { return net.Blocks[len(net.Blocks)-1] }

// ConsensusParams are those of the next block.
func (net *Network) ConsensusParams() cmttypes.ConsensusParams { return net.state.ConsensusParams }

// Validators lists the nodes that vote on the next block, in CometBFT's order.
func (net *Network) Validators() []*Node {
	var nodes []*Node
	for _, v := range net.state.Validators.Validators {
		nodes = append(nodes, net.NodeOf(v.Address))
	}
	return nodes
}

// TotalPower is that of the validators of the next block.
func (net *Network) TotalPower() int64 { return net.state.Validators.TotalVotingPower() }

// NodeOf finds the node that has, or had, a consensus address.
func (net *Network) NodeOf(address []byte) *Node {
	for _, n := range net.Nodes {
		if n.keyFor(address) != nil {
			return n
		}
	}
	net.t.Fatalf("no node has the consensus address %X", address)
	return nil
}

// Current is a running node that has the last block.
func (net *Network) Current() *Node {
	for _, n := range net.Nodes {
		if n.Ready() {
			return n
		}
	}
	net.t.Fatalf("no running node has height %d", net.Height())
	return nil
}

// secret derives 32 bytes from the seed.
func (net *Network) secret(use string, numbers ...int) [32]byte {
	return sha256.Sum256(fmt.Append(nil, net.config.Seed, " ", use, numbers))
}

func (net *Network) must(err error, what string) {
	if err != nil {
		net.t.Helper()
		net.t.Fatalf("after height %d: %s: %v", net.Height(), what, err)
	}
}
