package keys

import (
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// A phase ends as soon as it awaits nobody. Otherwise it waits for stragglers
// until proposers with over a third of the power have had a turn: one of them is
// honest, and carries whatever the others left out.
const (
	// answerBlocks is how long the first answer takes: the state of block H is
	// seen by the vote on H+1, which block H+2 carries.
	answerBlocks = 2
	// minWaitBlocks gives a slow vote several chances, where one proposer has a third.
	minWaitBlocks = 6
)

// maxWaitBlocks ends a wait whose proposers are no longer the attempt's members.
// CometBFT's rotation gives honest validators many turns in so many blocks.
func (a *Attempt) maxWaitBlocks() uint32 { return 20 + 2*uint32(len(a.Members)) }

func (a *Attempt) countTurn(ctx sdk.Context) error {
	a.PhaseBlocks++
	if a.WaitBlocks++; a.WaitBlocks < answerBlocks {
		return nil
	}
	proposer, err := a.store.find(ctx, a.Members, ctx.BlockHeader().ProposerAddress)
	if err == nil && proposer >= 0 {
		a.Members[proposer].Proposed = true
	}
	return err
}

func (a *Attempt) restartWait() {
	a.WaitBlocks = 0
	for i := range a.Members {
		a.Members[i].Proposed = false
	}
}

func (a *Attempt) waited() bool {
	return a.WaitBlocks >= a.maxWaitBlocks() || a.WaitBlocks >= minWaitBlocks && a.Seats().holdOver(1, 3, proposed)
}

// Awaits reports whether the phase still wants a message from member i.
func (a *Attempt) Awaits(i int) bool {
	m := a.Members[i]
	switch a.Phase {
	case types.KeyPhase_KEY_PHASE_ANNOUNCE:
		return !announced(m)
	case types.KeyPhase_KEY_PHASE_DEAL:
		return !judged(m) && a.Seats().seated(i)
	default:
		return !m.Confirmed && !m.Barred && a.Seats().seated(i)
	}
}

// missing returns the validators that the phase awaits.
func (a *Attempt) missing() (validators []string) {
	for i, m := range a.Members {
		if a.Awaits(i) {
			validators = append(validators, m.Validator)
		}
	}
	return validators
}

// decide stores the attempt, in the next phase if this one is over, or ends it.
func (a *Attempt) decide(ctx sdk.Context) error {
	complete := len(a.missing()) == 0
	switch a.Phase {
	case types.KeyPhase_KEY_PHASE_ANNOUNCE:
		return a.decideAnnounce(ctx, complete)
	case types.KeyPhase_KEY_PHASE_DEAL:
		return a.decideDeal(ctx, complete)
	default:
		return a.decideConfirm(ctx, complete)
	}
}

func (a *Attempt) decideAnnounce(ctx sdk.Context, complete bool) error {
	switch {
	case complete || a.waited() && a.Seats().holdOver(2, 3, announced):
		return a.enter(ctx, types.KeyPhase_KEY_PHASE_DEAL)
	case a.WaitBlocks >= a.maxWaitBlocks():
		return a.fail(ctx, "too little stake announced an encryption key")
	}
	return a.save(ctx)
}

// decideDeal cannot know how many votes a dealing takes, so it goes by the pace
// of the first two thirds and gives the rest as long again. Stopping at two
// thirds would let faulty dealers rush in, be disqualified, and leave too few.
func (a *Attempt) decideDeal(ctx sdk.Context, complete bool) error {
	if a.QuorumBlocks == 0 && a.Seats().holdOver(2, 3, Qualified) {
		a.QuorumBlocks = a.PhaseBlocks
		a.restartWait()
	}
	over := a.waited() && a.PhaseBlocks >= 2*a.QuorumBlocks
	if a.QuorumBlocks == 0 {
		// The smallest parts, with two votes in three dropped, are in by then.
		over = a.waited() && a.PhaseBlocks >= a.maxWaitBlocks()+uint32(3*a.Session.DealingBytes()/minPartBytes)
	}
	switch {
	case !complete && !over:
		return a.save(ctx)
	case a.Seats().holdOver(1, 2, Qualified):
		return a.enter(ctx, types.KeyPhase_KEY_PHASE_CONFIRM)
	}
	return a.fail(ctx, "too little stake dealt")
}

func (a *Attempt) decideConfirm(ctx sdk.Context, complete bool) error {
	switch {
	case !a.Seats().holdOver(1, 2, Qualified):
		return a.fail(ctx, "too many dealers were disqualified")
	case (complete || a.waited()) && a.Seats().holdOver(2, 3, confirmed):
		return a.succeed(ctx)
	case complete || a.WaitBlocks >= a.maxWaitBlocks():
		return a.fail(ctx, "too little stake confirmed its shares")
	}
	return a.save(ctx)
}

func (a *Attempt) enter(ctx sdk.Context, phase types.KeyPhase) error {
	a.Phase, a.PhaseBlocks = phase, 0
	a.restartWait()
	if err := a.save(ctx); err != nil {
		return err
	}
	return ctx.EventManager().EmitTypedEvent(&types.EventKeyPhase{KeyId: a.Id, Phase: phase, Reason: a.Reason})
}

func (a *Attempt) save(ctx sdk.Context) error { return a.store.attempt.Set(ctx, a.KeyAttempt) }
