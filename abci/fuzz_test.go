package abci_test

import (
	"bytes"
	"crypto/subtle"
	"slices"
	"testing"

	cmtabci "github.com/cometbft/cometbft/abci/types"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// reusable lets one network serve every input, during which F.Helper is forbidden.
type reusable struct{ *testing.F }

func (reusable) Helper() {}

// FuzzProposal replaces the envelope and the last entry of a block that opens one
// batch and seals another.
func FuzzProposal(f *testing.F) {
	net := simnet.New(reusable{f}, simnet.Config{Params: all(shuffled, blind)})
	net.AwaitKey()
	for range 3 {
		net.Send(net.Accounts[0].Next())
		net.Send(net.Accounts[1].Seal(net.Accounts[1].Next(), simnet.DefaultGas))
		net.Run(1)
	}
	valid := net.Propose(simnet.Options{})
	require.NotZero(f, valid.Envelope().Opened)
	last := len(valid.Txs) - 1
	f.Add(valid.Txs[0], valid.Txs[last], false)
	message, err := valid.Envelope().Marshal()
	require.NoError(f, err)
	f.Add(message, valid.Txs[last], true)

	f.Fuzz(func(t *testing.T, first, entry []byte, wrap bool) {
		// Few changes to a whole entry keep it canonical, so some inputs are the message alone.
		if m := new(types.MsgEnvelope); wrap && m.Unmarshal(first) == nil {
			first, _ = types.EncodeEnvelope(m)
		}
		p := valid.Clone()
		p.Txs[0], p.Txs[last] = first, entry
		node := net.Nodes[0]
		if node.Process(p) {
			require.True(t, bytes.Equal(entry, valid.Txs[last]), "the evidence does not lead to this entry")
		}
		require.Empty(t, node.Logged("panic"))
		node.ForgetLog()
	})
}

// FuzzShareMessage changes and cuts a validator's gossiped shares, and sends them to another.
func FuzzShareMessage(f *testing.F) {
	net := catchShares(reusable{f}, simnet.Config{})
	net.sealBatch()
	f.Add([]byte{0x20}, uint8(13), uint8(0))
	f.Add([]byte{1, 2, 3}, uint8(255), uint8(0))
	f.Add([]byte{}, uint8(0), uint8(1))

	f.Fuzz(func(t *testing.T, change []byte, at, cut uint8) {
		honest, victim := net.own(1), net.Nodes[0]
		from := min(int(at), len(honest))
		message := append(slices.Clone(honest), make([]byte, max(from+len(change)-len(honest), 0))...)
		subtle.XORBytes(message[from:], message[from:], change)
		message = message[:len(message)-min(int(cut), len(message))]

		res, err := victim.App.InsertTx(&cmtabci.RequestInsertTx{Tx: message})
		require.NoError(t, err)
		relayed, err := victim.App.ReapTxs(&cmtabci.RequestReapTxs{})
		require.NoError(t, err)
		for _, m := range relayed.Txs {
			require.Equal(t, honest, m, "it relays what no validator sent")
		}
		require.Empty(t, victim.Logged("panic"))
		victim.ForgetLog()
		if res.Code == cmtabci.CodeTypeRetry { // it has had enough for this batch
			net.Run(3)
			net.sealBatch()
		}
	})
}
