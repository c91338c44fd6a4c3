package bench

import (
	"bytes"
	"crypto/ed25519"
	"errors"
	"slices"

	mempoolproto "github.com/cometbft/cometbft/proto/tendermint/mempool"

	sdkmath "cosmossdk.io/math"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/block"
	"github.com/fairorder/fairchain/internal/node/shares"
	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/seal"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// openDeposit opens the chain's first deposit, and waits until the queue is empty again.
func (c *chain) openDeposit() {
	public, private, err := ed25519.GenerateKey(nil)
	c.r.must(err)
	owner := c.Accounts[0]
	open := &types.MsgOpenDeposit{Owner: owner.Address.String(), SpendingKey: public, Amount: simnet.Coins(simnet.Funds / 2)[0]}
	tx := c.block.Reader.Read(owner.Sign(simnet.Tx{Msgs: []sdk.Msg{open}}))
	for v := range c.Nodes {
		c.deliver(v, tx)
	}
	for from := c.Height(); len(c.Places(tx.Body)) == 0; c.next() {
		if c.Height() > from+10 {
			c.r.Fatalf("the deposit was not opened in ten blocks")
		}
	}
	c.deposit = seal.Deposit{ID: 1, SpendingKey: private}
}

// sealLight pays the same gas price as the transaction inside.
func (c *chain) sealLight(inner []byte) []byte {
	carrier, err := seal.Light(nil, seal.Terms{
		ChainID: simnet.ChainID, Key: *c.Key(), Deposit: c.deposit,
		GasPrice: sdkmath.LegacyNewDecWithPrec(25, 3), ExpiryHeight: c.Height() + types.CarrierLifeBlocks/2,
	}, inner)
	c.r.must(err)
	encoded, err := types.EncodeLightCarrier(carrier)
	c.r.must(err)
	return encoded
}

// noteShares keeps each share message once, however many nodes relay it.
func (c *chain) noteShares(_ *simnet.Node, message []byte) {
	if shares.IsMessage(message) && !slices.ContainsFunc(c.gossiped, func(m []byte) bool { return bytes.Equal(m, message) }) {
		c.gossiped = append(c.gossiped, message)
	}
}

// gossipShares hands both applications every validator's shares for the batch
// just sealed. Their bytes count like a vote's: once for each other validator,
// and also beyond the threshold.
func (c *chain) gossipShares(plan *block.Plan, m *measured) {
	for _, v := range c.voters {
		c.r.must(v.shares.Committed(c.Nodes[0].Context(), plan.Height, nil))
		c.gossiped = append(c.gossiped, v.shares.Reap()...)
	}
	if len(c.gossiped) == 0 {
		return
	}
	receive := func(n *simnet.Node) {
		for _, message := range c.gossiped {
			if err := n.Receive(message); !errors.Is(err, simnet.ErrSeen) {
				c.r.must(err)
			}
		}
	}
	receive(c.Nodes[0])
	m.checkerCPU += timed(func() { receive(c.Nodes[1]) }).cpu
	for _, message := range c.gossiped {
		framed := mempoolproto.Message{Sum: &mempoolproto.Message_Txs{Txs: &mempoolproto.Txs{Txs: [][]byte{message}}}}
		m.wireBytes += float64(framed.Size() * (len(c.Nodes) - 1))
	}
	c.gossiped = nil
}
