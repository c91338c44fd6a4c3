package mempool

import (
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
)

// maxReplayed bounds the pending transactions whose fees one simulation counts.
const maxReplayed = 32

// WrapAnte lets a simulation see what is pending. BaseApp's check state does not
// know the log, and a wallet estimates gas for the sequence after what is there.
func (m *Mempool) WrapAnte(ante sdk.AnteHandler) sdk.AnteHandler {
	return func(ctx sdk.Context, tx sdk.Tx, simulate bool) (sdk.Context, error) {
		if v := m.state.Load(); simulate && v != nil && (m.config.Gossips || v.ordered || !m.log.Empty()) {
			// The ante handler reports a transaction whose slots cannot be read.
			slots, _ := m.chain.Reader.Slots(tx)
			if len(slots) > 0 {
				m.replayPending(ctx, slots[0].Signer)
			}
			_, pending := m.pendingEffects()
			pending.applyTo(ctx.MultiStore())
			next := func(slot txinfo.Slot) uint64 { return m.nextSequence(v, slot.Signer) }
			if err := m.setSequences(ctx, slots, v.limits.Gas, next); err != nil {
				return ctx, err
			}
		}
		return ante(ctx, tx, simulate)
	}
}

// replayPending takes a signer's pending fees and stores its public key, as
// CheckTx would have in a stock node's check state.
func (m *Mempool) replayPending(ctx sdk.Context, signer string) {
	pending, _ := m.log.List(signer, 0, maxReplayed)
	for _, tx := range pending {
		// A carrier's check is dear, and a stock node would have refused one that waits.
		if tx.Carrier || tx.Status.State == arrivals.Waiting {
			continue
		}
		_, decoded, _ := m.chain.Reader.Decode(tx.Body)
		own, keep := branch(ctx.WithIsReCheckTx(true).WithMinGasPrices(nil))
		if _, err := m.runAnte(own, tx.Tx, decoded, ownSequence); err == nil {
			keep()
		}
	}
}
