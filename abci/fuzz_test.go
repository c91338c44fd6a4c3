package abci_test

import (
	"bytes"
	"testing"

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
