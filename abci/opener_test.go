package abci_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// The opener seals a buy that times out at its own turn, and a sell with the same sequence.
func TestOpenerCannotChooseByATimeout(t *testing.T) {
	for _, by := range []string{"height", "time"} {
		for _, opens := range []bool{true, false} {
			t.Run(by, func(t *testing.T) {
				net, d := funded(t, 5)
				opener, turn := net.Accounts[1], net.Height()+4
				short := at(0)
				if short.TimeoutHeight = uint64(turn); by == "time" {
					short.TimeoutHeight, short.Timeout = 0, net.Now().Add(3500*time.Millisecond)
				}
				buy, sell := opener.Sign(short), opener.Sign(at(0))
				net.Send(d.Seal(buy, nil))
				net.Send(d.Seal(sell, nil))
				net.Run(3)
				net.Block(simnet.Options{Edit: func(p *simnet.Proposal) {
					if require.Len(t, p.Envelope().Unlocks, 1); !opens {
						p.Txs = p.Txs[:1]
						p.EditEnvelope(func(e *types.MsgEnvelope) { e.Unlocks, e.Opened = nil, 0 })
					}
				}})
				ranOnce(t, net, 1, sell)
				require.Contains(t, net.Dropped(buy), "would let the opener choose")
			})
		}
	}
}

func TestTimeoutAtTheMarginRuns(t *testing.T) {
	net, d := funded(t, 5)
	sealedAt := uint64(net.Height()) + 2
	far, near := net.Accounts[1].Sign(simnet.Tx{TimeoutHeight: sealedAt + 10}), net.Accounts[2].Sign(simnet.Tx{TimeoutHeight: sealedAt + 9})
	net.Send(d.Seal(far, nil))
	net.Send(d.Seal(near, nil))
	ranOnce(t, net, 4, far)
	require.NotEmpty(t, net.Dropped(near))
}

func TestUnderLightCarriersOnlyPlainTimeoutsKeepTheMarginToo(t *testing.T) {
	net, _ := funded(t, 5, rule("none"))
	soon := func() []byte { return net.Accounts[1].Sign(simnet.Tx{TimeoutHeight: uint64(net.Height()) + 8}) }
	ranOnce(t, net, 4, net.Send(soon()))
	net.Govern(simnet.NewPolicy(types.Policy{LightCarriersOnly: true}))
	tx := soon()
	require.ErrorContains(t, net.Nodes[0].Submit(tx), "the least timeout height that can work")
	rejects(t, net, net.Propose(simnet.Options{}), map[string]func(*simnet.Proposal){
		"queued all the same": envelope(func(e *types.MsgEnvelope) { e.Queued = [][]byte{tx} }),
	})
}

func TestOpenerCannotCutABatchThatFits(t *testing.T) {
	net, d := funded(t, 5)
	burst(net, net.Accounts[1:], 3)
	net.Send(d.Seal(net.Accounts[4].Next(), nil))
	net.Run(3)
	valid, cuts := net.Propose(simnet.Options{}), map[string]func(*simnet.Proposal){}
	require.EqualValues(t, 4, valid.Envelope().Opened)
	for kept := range 4 {
		cuts[fmt.Sprint("runs ", kept)] = func(p *simnet.Proposal) {
			p.Txs = p.Txs[:1+kept]
			p.EditEnvelope(func(e *types.MsgEnvelope) { e.Opened = uint32(kept) })
		}
	}
	rejects(t, net, valid, cuts)
}
