package bench

import (
	"crypto/ed25519"
	"fmt"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/crypto/curve"
	"github.com/fairorder/fairchain/internal/crypto/sealing"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// gasCost is the processor time, in nanoseconds, that a unit of gas takes from a
// validator that checks the blocks, and from one that also proposes them.
type gasCost struct{ check, propose float64 }

// garbageGas compares the dearest use of a carrier's gas with a bank send that
// asks for no more gas than it uses.
func garbageGas(r *run) []row {
	room := func(p *types.Params) { p.MaxSealedTxs = uint32(min(r.txs, 4096)) }
	plain := r.newChain(stock, r.powers, r.txs, room)
	baseline := plain.gasCost(func(int) []byte { return plain.senders.next() })
	blind := r.newChain(ordering{rule: "none", blind: true}, r.powers, 1, room)
	garbage := blind.gasCost(blind.garbage)

	check, propose := median("ns/gas", sample{value: garbage.check, baseline: baseline.check}), median("ns/gas", sample{value: garbage.propose, baseline: baseline.propose})
	check.Name, propose.Name = "/check", "/propose"
	return []row{check, propose}
}

// garbage is the smallest light carrier, with the least inner gas, whose body holds nothing.
func (c *chain) garbage(n int) []byte {
	key := c.Key()
	point, err := curve.DecodeKey1(key.SealingKey)
	c.r.must(err)
	carrier := &types.LightCarrier{DepositId: c.deposit.ID, GasLimit: state.MinInnerGas, ExpiryHeight: c.Height() + types.CarrierLifeBlocks/2}
	to := sealing.Target{ChainID: simnet.ChainID, KeyID: key.Id, Key: point, Signer: carrier.Binding()}
	carrier.Ciphertext = sealing.Scheme2.SealRaw(to, curve.HashToScalar(fmt.Sprint("garbage ", n)), make([]byte, 64))
	carrier.Signature = ed25519.Sign(c.deposit.SpendingKey, carrier.SignBytes(simnet.ChainID))
	encoded, err := types.EncodeLightCarrier(carrier)
	c.r.must(err)
	return encoded
}

// gasCost sends a block's worth, and times all from CheckTx to the commit that ends with none left.
func (c *chain) gasCost(next func(n int) []byte) gasCost {
	var gas float64
	bodies := make([][]byte, c.r.txs)
	for n := range bodies {
		bodies[n] = next(n)
		c.r.must(c.Nodes[0].Submit(bodies[n]))
		if carrier, err := types.DecodeLightCarrier(bodies[n]); err == nil {
			gas += float64(carrier.Gas())
		}
	}
	checkMs, proposeMs := timed(func() {
		for _, body := range bodies {
			c.r.must(c.Nodes[1].Submit(body))
		}
	}).cpu, 0.0
	for busy := true; busy; {
		m := c.next()
		checkMs, proposeMs = checkMs+m.checkerCPU, proposeMs+m.prepareCPU
		for _, result := range c.Last().Result.TxResults {
			gas += float64(result.GasUsed)
		}
		queue, err := c.block.Store.Queue(c.Nodes[0].Context())
		c.r.must(err)
		busy = !queue.Empty() || len(c.Nodes[0].Pool()) > 0
	}
	return gasCost{check: 1e6 * checkMs / gas, propose: 1e6 * (checkMs + proposeMs) / gas}
}
