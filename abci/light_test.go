package abci_test

import (
	"bytes"
	"fmt"
	"math/big"
	"testing"
	"time"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/app"
	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// funded is a chain under median and blind, whose first account has a deposit.
func funded(t *testing.T, carriers int64, edits ...edit) (*simnet.Network, *simnet.Deposit) {
	t.Helper()
	t.Parallel()
	net := start(t, simnet.Config{Params: all(append(edits, blind)...), AppMempool: true, Deposits: []int64{carriers * simnet.LightFee}})
	t.Cleanup(func() { require.Zero(t, net.DepositSurplus()) })
	return net, net.Deposit(0)
}

func stored(net *simnet.Network, d *simnet.Deposit) (types.Deposit, error) {
	n := net.Current()
	return n.Parts().Chain.Store.Deposits.Get(n.Context(), d.ID)
}

func balanceOf(t *testing.T, net *simnet.Network, d *simnet.Deposit) int64 {
	t.Helper()
	deposit, err := stored(net, d)
	require.NoError(t, err)
	return deposit.Balance.Amount.Int64()
}

func message(msg sdk.Msg) simnet.Tx { return simnet.Tx{Msgs: []sdk.Msg{msg}} }

func decodeLight(t *testing.T, body []byte) *types.LightCarrier {
	c, err := types.DecodeLightCarrier(body)
	require.NoError(t, err)
	return c
}

func TestLightCarrierRunsItsTransactionAndPaysOnce(t *testing.T) {
	for _, name := range []string{"none", "median", "ranked-pairs"} {
		t.Run(name, func(t *testing.T) {
			net, d := funded(t, 5, rule(name))
			first, plain, last := net.Accounts[1].Next(), net.Accounts[2].Next(), net.Accounts[3].Next()
			carrier := net.Send(d.Seal(first, nil))
			net.Send(plain)
			net.Send(d.Seal(last, nil))
			ranInOrder(t, net, 4, first, plain, last)
			require.Empty(t, net.Places(carrier), "it lies inside the envelope")
			require.EqualValues(t, 3*simnet.LightFee, balanceOf(t, net, d))

			// Its bytes are public now, and so is its ciphertext under a new signature.
			net.Nodes[0].Restart()
			require.ErrorContains(t, net.Nodes[0].Submit(carrier), "has been used")
		})
	}
}

func TestCase49_ProofBindsEveryFieldOfALightCarrier(t *testing.T) {
	net, d := funded(t, 5)
	other, open := net.Accounts[1].Open(simnet.LightFee, nil)
	net.Await(4, net.Send(open))
	valid := d.Seal(net.Accounts[2].Next(), nil)
	for name, change := range map[string]func(*types.LightCarrier) []byte{
		"gas":               func(c *types.LightCarrier) []byte { c.GasLimit--; return d.Sign(c) },
		"fee":               func(c *types.LightCarrier) []byte { c.Fee = []byte{1}; return d.Sign(c) },
		"expiry":            func(c *types.LightCarrier) []byte { c.ExpiryHeight++; return d.Sign(c) },
		"deposit":           func(c *types.LightCarrier) []byte { c.DepositId = other.ID; return other.Sign(c) },
		"in an SDK carrier": func(c *types.LightCarrier) []byte { return net.Accounts[3].Carry(c.Ciphertext, 1) },
	} {
		require.ErrorContains(t, net.Nodes[0].Submit(change(decodeLight(t, valid))), "the ciphertext was altered", name)
	}
	require.ErrorContains(t, net.Nodes[0].Submit(other.Sign(decodeLight(t, valid))), "not signed by the spending key")
	require.ErrorContains(t, net.Nodes[0].Submit(d.Seal(nil, func(c *types.LightCarrier) { c.ExpiryHeight += 100 })), "over 100 blocks ahead")
	require.ErrorContains(t, net.Nodes[0].Submit(d.Seal(nil, func(c *types.LightCarrier) { c.DepositId = 9 })), "never opened")
	require.ErrorContains(t, net.Nodes[0].Submit(d.Seal(nil, func(c *types.LightCarrier) { c.GasLimit = 0 })), "the least is 40000")
}

// Under rule none a proposer picks the batch, and so can try any carrier on the others.
func TestProposerCannotSpendAnothersDepositOrReplay(t *testing.T) {
	net, d := funded(t, 3, rule("none"))
	used := net.Send(d.Seal(net.Accounts[1].Next(), nil))
	net.Run(3)
	good := net.Send(d.Seal(net.Accounts[2].Next(), nil))
	forged := decodeLight(t, d.Seal(net.Accounts[3].Next(), nil))
	forged.Signature[0] ^= 1
	forgedBody, err := types.EncodeLightCarrier(forged)
	require.NoError(t, err)
	garbled := decodeLight(t, d.Seal(net.Accounts[3].Next(), nil))
	garbled.Ciphertext[len(garbled.Ciphertext)-1] ^= 1
	add := func(bodies ...[]byte) func(*simnet.Proposal) {
		return envelope(func(e *types.MsgEnvelope) { e.Queued = append(e.Queued, bodies...) })
	}
	rejects(t, net, net.Propose(simnet.Options{}), changes{
		"replay":    add(used),
		"twice":     add(good),
		"forged":    add(forgedBody),
		"bad proof": add(d.Sign(garbled)),
		"overspent": add(d.Seal([]byte("a"), nil), d.Seal([]byte("b"), nil)),
		"as an entry": func(p *simnet.Proposal) {
			p.EditEnvelope(func(e *types.MsgEnvelope) { e.Queued = [][]byte{nil} })
			p.Txs = append(p.Txs, good)
		},
	})
}

func TestMalformedHeaderPaysAndStallsNobody(t *testing.T) {
	net, d := funded(t, 3)
	first, hidden, last := net.Accounts[1].Next(), net.Accounts[2].Next(), net.Accounts[3].Next()
	key, err := curve.DecodeKey1(net.Key().SealingKey)
	require.NoError(t, err)
	bad, k := decodeLight(t, d.Seal(hidden, nil)), curve.HashToScalar("k")
	to := sealing.Target{ChainID: simnet.ChainID, KeyID: net.Key().Id, Key: key, Signer: bad.Binding()}
	bad.Ciphertext = sealing.Scheme2.SealAltered(to, k, sealing.Pad(k, hidden), func(header []byte) {
		copy(header[curve.G1Bytes:], curve.Encode2(curve.Gen2))
	})
	net.Send(d.Seal(first, nil))
	net.Send(d.Sign(bad))
	net.Send(d.Seal(last, nil))
	net.Run(2)
	net.Nodes[0].Restart() // It must come to the same verdict with nothing remembered.
	ranInOrder(t, net, 2, first, last)
	require.Empty(t, net.Places(hidden))
	require.Zero(t, balanceOf(t, net, d))
}

func TestOverspentDepositDropsCarriersUnread(t *testing.T) {
	net, d := funded(t, 1)
	first, second := net.Accounts[1].Next(), net.Accounts[2].Next()
	a, b := net.Send(d.Seal(first, nil), net.Nodes[:2]...), net.Send(d.Seal(second, nil), net.Nodes[2:]...)
	require.ErrorContains(t, net.Nodes[0].Submit(b), "can spend 10000ufair, and its carriers cost 20000")
	ranOnce(t, net, 8, first)
	require.Empty(t, net.Dropped(a))
	require.Empty(t, net.Places(second))
	require.Contains(t, net.Nodes[2].Status(b).Reason, "can spend")
	require.Zero(t, balanceOf(t, net, d))
}

func TestClosingCannotUndercutACarrierAndRefundsTheRest(t *testing.T) {
	net, d := funded(t, 5)
	owner, thief := net.Accounts[0], net.Accounts[1]
	theft := net.Send(thief.Sign(message(&types.MsgCloseDeposit{Owner: thief.Address.String(), Id: d.ID})))
	closing := net.Send(owner.Sign(message(&types.MsgCloseDeposit{Owner: owner.Address.String(), Id: d.ID})))
	net.Run(2)
	require.Empty(t, net.Places(closing))
	inner := net.Accounts[2].Next()
	net.Send(d.Seal(inner, nil))
	ranInOrder(t, net, 4, closing, inner)
	require.Contains(t, net.Places(theft)[0].Result.Log, "belongs to")
	require.ErrorContains(t, net.Nodes[0].Submit(d.Seal(nil, nil)), "takes no more carriers")

	before := net.Balance(owner.Address)
	net.Relaunch(app.ExportOptions{}, nil)
	net.Run(1)
	net.Until(types.CarrierLifeBlocks, "the refund", func() bool { _, err := stored(net, d); return err != nil })
	require.EqualValues(t, 4*simnet.LightFee, net.Balance(owner.Address)-before)
}

func TestDepositKeepsToItsLimitAndItsLife(t *testing.T) {
	net, _ := funded(t, 1)
	owner := net.Accounts[1]
	d, open := owner.Open(10*simnet.LightFee, func(m *types.MsgOpenDeposit) { m.SpendLimit, m.LifeBlocks = &simnet.Coins(simnet.LightFee)[0], 12 })
	net.Await(4, net.Send(open), net.Send(owner.Sign(message(&types.MsgFundDeposit{Sender: owner.Address.String(), Id: d.ID, Amount: simnet.Coins(5)[0]}))))
	inner := net.Accounts[2].Next()
	net.Send(d.Seal(inner, nil))
	net.Await(4, inner)
	require.ErrorContains(t, net.Nodes[0].Submit(d.Seal(nil, nil)), "can spend 0ufair")

	// A chain that starts again from height one does not keep the coins for the old heights.
	net.Relaunch(app.ExportOptions{ForZeroHeight: true}, nil)
	net.Run(3)
	require.EqualValues(t, simnet.Funds-simnet.LightFee, net.Balance(owner.Address))
}

func TestExportKeepsQueuedFeesAndStopsReplays(t *testing.T) {
	net, d := funded(t, 5)
	inner := net.Accounts[1].Next()
	carrier := net.Send(d.Seal(inner, nil))
	net.Run(2)
	net.Relaunch(app.ExportOptions{}, nil)
	net.Run(1)
	require.ErrorContains(t, net.Nodes[0].Submit(carrier), "has been used")
	ranOnce(t, net, 4, inner)
	require.EqualValues(t, 4*simnet.LightFee, balanceOf(t, net, d))
}

// A proposer that has read a batch leaves it shut, and runs a carrier that takes
// the nonce of its own buy, or the fee. Only an SDK carrier can.
func TestCase48_CarriersCannotChangeAnEarlierBatch(t *testing.T) {
	for _, lightOnly := range []bool{false, true} {
		t.Run(fmt.Sprint("light only ", lightOnly), func(t *testing.T) {
			net, d := funded(t, 5, rule("none"))
			net.Govern(simnet.NewPolicy(types.Policy{LightCarriersOnly: lightOnly}))
			attacker, nonce := net.Accounts[0], net.Now().Add(time.Minute)
			buy := attacker.Sign(simnet.Tx{Unordered: true, Timeout: nonce})
			net.Send(d.Seal(buy, nil))
			net.Run(1)
			ciphertext := attacker.Encrypt([]byte("junk"))
			spoiler := attacker.Sign(simnet.Tx{
				Unordered: true, Timeout: nonce, Gas: 400_000,
				Msgs: []sdk.Msg{&types.MsgSeal{Sender: attacker.Address.String(), Ciphertext: ciphertext}},
			})
			leaveShut := func(carrier []byte, entry bool) func(*simnet.Proposal) {
				return func(p *simnet.Proposal) {
					queued := carrier
					if p.Txs = p.Txs[:1]; entry {
						p.Txs, queued = append(p.Txs, carrier), nil
					}
					p.EditEnvelope(func(e *types.MsgEnvelope) { e.Unlocks, e.Opened, e.Queued = nil, 0, [][]byte{queued} })
				}
			}
			if !lightOnly {
				net.Block(simnet.Options{Edit: leaveShut(spoiler, true)})
				net.Run(3)
				require.Contains(t, net.Dropped(buy), "has been used", "this is what version 1's carriers allow")
				return
			}
			require.False(t, net.Accepted(net.Propose(simnet.Options{Edit: leaveShut(spoiler, true)})))
			require.ErrorContains(t, net.Nodes[0].Submit(spoiler), "only light carriers")
			drain := d.Seal([]byte("junk"), func(c *types.LightCarrier) { c.Fee = big.NewInt(4 * simnet.LightFee).Bytes() })
			net.Block(simnet.Options{Edit: leaveShut(drain, false)})
			ranOnce(t, net, 3, buy)
		})
	}
}

func FuzzLightCarrier(f *testing.F) {
	net := simnet.New(reusable{f}, simnet.Config{Params: blind, Powers: []int64{1}, Deposits: []int64{1 << 40}})
	net.AwaitKey()
	valid := net.Deposit(0).Seal(net.Accounts[0].Next(), nil)
	f.Add(valid)
	f.Add(valid[:40])
	f.Fuzz(func(t *testing.T, body []byte) {
		node := net.Nodes[0]
		res, err := node.Parts().Mempool.DryRun(nil, &cmtabci.RequestCheckTx{Tx: body})
		require.NoError(t, err)
		require.Equal(t, bytes.Equal(body, valid), res.IsOK(), res.Log)
		require.Empty(t, node.Logged("panic"))
	})
}

func TestGenesisCannotPromiseCoinsThatTheModuleLacks(t *testing.T) {
	net, _ := funded(t, 1)
	n := net.Current()
	g, err := n.App.FairOrderKeeper.ExportGenesis(n.Context())
	require.NoError(t, err)
	g.Deposits[0].Balance = simnet.Coins(simnet.LightFee + 1)[0]
	require.ErrorContains(t, n.App.FairOrderKeeper.InitGenesis(n.Context(), *g), "x/bank gives the module's address less")
}
