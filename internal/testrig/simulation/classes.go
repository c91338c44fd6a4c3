package simulation

import (
	"encoding/json"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	distrtypes "github.com/cosmos/cosmos-sdk/x/distribution/types"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/internal/testrig/simulation/check"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// addClasses gives a world one message that skips evidence and one that is delayed,
// and its faulty proposers the means to abuse them.
func (w *world) addClasses() {
	w.classes = true
	w.config.Genesis = func(appState map[string]json.RawMessage) {
		simnet.EditGenesis(appState, types.ModuleName, func(g *types.GenesisState) {
			g.Policy = &types.Policy{Classes: []types.MessageClass{
				{TypeUrl: check.SkippingURL, SkipEvidence: types.SkipAlways}, {TypeUrl: check.DelayedURL, DelayMs: check.DelayMs},
			}}
		})
	}
	w.proposalFaults = append(w.proposalFaults,
		proposalFault{"skip evidence", (*draft).skipEvidence},
		proposalFault{"claim a stall", func(d *draft) { d.envelope.Stalled = true }})
}

// classedMsgs is nil for an ordinary payment.
func (s *sim) classedMsgs(a *simnet.Account) []sdk.Msg {
	switch roll := s.IntN(100); {
	case roll < 35:
		output := banktypes.NewOutput(a.Address, simnet.Coins(1))
		return []sdk.Msg{banktypes.NewMsgMultiSend(banktypes.NewInput(a.Address, output.Coins), []banktypes.Output{output})}
	case roll < 50:
		return []sdk.Msg{distrtypes.NewMsgSetWithdrawAddress(a.Address, a.Address)}
	}
	return nil
}

func (d *draft) skipEvidence() {
	if d.chance(30) {
		d.leaveShut()
	}
	if e := d.envelope; len(e.Queued) > 0 || d.chance(20) {
		e.Queued = append(e.Queued, d.stray())
	} else {
		d.txs = append(d.txs, d.stray())
	}
	d.envelope.Skipped++
}
