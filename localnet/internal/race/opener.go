package race

import (
	"context"
	"fmt"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/feegrant"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/contest"
)

// plantInBatch sends what is to stand ahead of the victim, in a batch that the
// attacker opens. If all of it runs on that turn, the attacker gets its guess.
func (r *run) plantInBatch(ctx context.Context, t *table, plan contest.Plan) (err error) {
	claims := make([]sdk.Msg, len(t.prizes))
	for i := range claims {
		if claims[i], _, err = r.game.attackerClaim(t, (t.guess+i)%len(claims)); err != nil {
			return err
		}
	}
	next, err := r.awaitTurn(ctx)
	if err != nil {
		return fmt.Errorf("wait for %s's turn to propose: %w", r.attackerName(), err)
	}
	line := timeoutLine(claims, next)
	if r.Attack == contest.Opener {
		if line, err = grantLine(t, claims, next); err != nil {
			return err
		}
	}
	for _, step := range line {
		tx, err := r.client.Sign(t.seats[0], step.Draft)
		if step.claim > 0 {
			plan.Moves = append(plan.Moves, contest.Move{Prize: t.prizes[(t.guess+step.claim)%len(claims)], Tx: tx})
		}
		// A node would refuse a rival that it could read.
		if err == nil && r.Attack == contest.OpenerTimeout {
			tx, err = r.sealer.Seal(ctx, t.seats[0], tx)
			time.Sleep(2 * time.Millisecond) // stamps that tie go in any order
		}
		if err != nil {
			return err
		}
		r.bot.Strike(ctx, tx)
	}
	return r.tell(ctx, plan)
}

// step is a transaction in the opener's line.
type step struct {
	rpc.Draft
	// claim, unless 0, is the one that succeeds if the opener's block ends just before this.
	claim int
}

// timeoutLine gives the first two claims one sequence, and lets the first time out.
func timeoutLine(claims []sdk.Msg, next turn) []step {
	second := 1 % len(claims)
	return []step{
		{Draft: rpc.Draft{Msgs: claims[:1], TimeoutHeight: uint64(next.height)}, claim: second},
		{Draft: rpc.Draft{Msgs: []sdk.Msg{claims[second]}, Memo: "late"}},
	}
}

// grantLine is plain transactions with no timeout. A fee grant fails if it has expired,
// which tells two blocks apart, or if it was made before, which lets only one claim succeed.
func grantLine(t *table, claims []sdk.Msg, next turn) (line []step, err error) {
	const done = 0 // the grant that goes with every claim
	grant := func(to int, expires *time.Time) sdk.Msg {
		grantee := t.victim.Address
		if to != done {
			grantee = rpc.Derive(fmt.Sprintf("%s/grantee/%d", t.label, to)).Address
		}
		msg, failure := feegrant.NewMsgGrantAllowance(&feegrant.BasicAllowance{Expiration: expires}, t.seats[0].Address, grantee)
		if failure != nil {
			err = failure
		}
		return msg
	}
	add := func(claim int, gas uint64, msgs ...sdk.Msg) {
		line = append(line, step{Draft: rpc.Draft{Msgs: msgs, Gas: gas, Sequence: uint64(len(line))}, claim: claim})
	}
	for i := 2; i < len(claims); i++ {
		add(i, rpc.DefaultGas, grant(i, &next.ends))
		add(0, 2*rpc.DefaultGas, grant(i, nil), grant(done, nil), claims[i])
	}
	second := 1 % len(claims)
	add(second, rpc.DefaultGas, grant(done, &next.ends), claims[0])
	add(0, rpc.DefaultGas, grant(done, nil), claims[second])
	return line, err
}
