package app_test // SDK 0.55+

import (
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	relayGas  = 400_000
	redundant = "packet messages are redundant"
)

func relay(relayer *simnet.Account, msgs ...sdk.Msg) []byte {
	return relayer.Sign(simnet.Tx{Msgs: msgs, Gas: relayGas})
}

// bundle is the update and the packet in one transaction, as most relayers send them.
func (c parcel) bundle(relayer *simnet.Account) []byte {
	return relay(relayer, c.update(relayer), c.receive(relayer))
}

func shuffledChain(t *testing.T) *peer {
	t.Helper()
	p := connectedChain(t, simnet.Config{Params: func(p *types.Params) { p.Shuffle = true }})
	p.AwaitKey()
	return p
}

func (p *peer) awaitQueued(tx []byte) {
	p.Until(3, "it is queued", func() bool { return p.Nodes[0].Status(tx).State == arrivals.Queued })
}

func TestAPacketFollowsAnUpdateThatIsQueued(t *testing.T) {
	for name, blocksLater := range map[string]int{"sent before that": 1, "sent after that": 2} {
		t.Run(name, func(t *testing.T) {
			p := shuffledChain(t)
			c, first, second := p.sendCoin(), p.Accounts[1], p.Accounts[2]
			update := p.Send(relay(first, c.update(first)))
			p.Run(blocksLater)
			packet := relay(second, c.receive(second))
			_, _, err := p.Nodes[0].App.Simulate(packet)
			require.NoError(t, err)
			p.Send(packet)
			if blocksLater == 1 {
				p.Run(1)
			}
			require.Equal(t, arrivals.Queued, p.Nodes[0].Status(update).State)
			require.Equal(t, arrivals.Stamped, p.Nodes[0].Status(packet).State)
			p.Await(6, update, packet)
			require.EqualValues(t, 1, p.vouchers())
		})
	}
}

func TestAPacketFollowsAnUpdateThroughABacklog(t *testing.T) {
	p := connectedChain(t, simnet.Config{Powers: []int64{1}, Accounts: 12, Consensus: func(c *cmttypes.ConsensusParams) { c.Block.MaxGas = 50 * simnet.DefaultGas }})
	for range 40 { // more than the recheck of the log's head takes in
		for _, account := range p.Accounts[2:] {
			p.Send(account.Next())
		}
	}
	c, relayer := p.sendCoin(), p.Accounts[1]
	update := p.Send(relay(relayer, c.update(relayer)))
	p.Run(1)
	p.Await(12, update, p.Send(relay(relayer, c.receive(relayer))))
	require.EqualValues(t, 1, p.vouchers())
}

func TestAPacketAndItsUpdateThatOneNodeHoldsAreOfferedTogether(t *testing.T) {
	p := connectedChain(t, simnet.Config{})
	c, relayer := p.sendCoin(), p.Accounts[1]
	update := p.Send(relay(relayer, c.update(relayer)), p.Nodes[0])
	p.Send(relay(relayer, c.receive(relayer)), p.Nodes[0])
	p.Await(12, update)
	require.EqualValues(t, 1, p.vouchers())
}

func TestARelayIsRefusedWhileAnothersIsQueued(t *testing.T) {
	p := shuffledChain(t)
	c := p.sendCoin()
	p.awaitQueued(p.Send(c.bundle(p.Accounts[1])))
	require.ErrorContains(t, p.Nodes[0].Submit(c.bundle(p.Accounts[2])), redundant)
}

// Each node has refused all but its own relayer's, so no transaction has the reports to be due.
func TestAPacketArrivesThoughEachNodeTookAnotherRelayer(t *testing.T) {
	for _, rule := range []string{"median", "themis"} {
		t.Run(rule, func(t *testing.T) {
			p := connectedChain(t, simnet.Config{Params: func(p *types.Params) { p.ArrivalRule = rule }})
			c := p.sendCoin()
			for i, n := range p.Nodes {
				p.Send(c.bundle(p.Accounts[i]), n)
			}
			p.Until(12, "every log is empty", func() bool {
				return !slices.ContainsFunc(p.Nodes, func(n *simnet.Node) bool { return !n.Log().Empty() })
			})
			require.EqualValues(t, 1, p.vouchers())
		})
	}
}

func TestARelayThatCannotRunKeepsNoOtherOut(t *testing.T) {
	p := connectedChain(t, simnet.Config{})
	c, blocker := p.sendCoin(), p.Accounts[1]
	p.Send(blocker.Sign(simnet.Tx{Msgs: []sdk.Msg{c.update(blocker), c.receive(blocker)}, Gas: relayGas, Sequence: new(uint64(5))}))
	p.Await(3, p.Send(c.bundle(p.Accounts[2])))
	require.EqualValues(t, 1, p.vouchers())
}

func TestANodeTakesOneOfTheRelaysThatComeAtOnce(t *testing.T) {
	p := connectedChain(t, simnet.Config{AppMempool: true})
	c, node := p.sendCoin(), p.Nodes[0]
	var relays [][]byte
	for _, relayer := range p.Accounts {
		relays = append(relays, c.bundle(relayer))
	}
	var sending sync.WaitGroup
	var taken atomic.Int32
	for _, tx := range relays {
		sending.Go(func() {
			if res, err := node.App.CheckTx(&cmtabci.RequestCheckTx{Tx: tx}); err == nil && res.IsOK() {
				taken.Add(1)
			}
		})
	}
	sending.Wait()
	require.EqualValues(t, 1, taken.Load())
}

func TestAChannelOutlastsAnExport(t *testing.T) {
	for name, options := range map[string]app.ExportOptions{"at its height": {}, "for height zero": {ForZeroHeight: true}} {
		t.Run(name, func(t *testing.T) {
			p := connectedChain(t, simnet.Config{Powers: []int64{1}})
			c, enc := p.sendCoin(), app.NewEncoding()
			p.Await(3, p.Send(c.bundle(p.Accounts[1])))
			require.NoError(t, enc.Basics.ValidateGenesis(enc.Codec, enc.TxConfig, exportedState(t, p.Current().App)))
			p.Relaunch(options, nil)
			p.Run(2)
			require.ErrorContains(t, p.Nodes[0].Submit(c.bundle(p.Accounts[2])), redundant)
			p.Await(3, p.Send(p.sendCoin().bundle(p.Accounts[3])))
			require.EqualValues(t, 2, p.vouchers())
			require.Len(t, p.Current().App.BankKeeper.GetAllDenomMetaData(p.Current().Context()), 1)
		})
	}
}
