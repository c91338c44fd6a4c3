package race

import (
	"context"
	"errors"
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
	claims := make([]sdk.Msg, min(len(t.prizes), 2))
	for i := range claims {
		if claims[i], _, err = r.game.attackerClaim(t, (t.guess+i)%len(t.prizes)); err != nil {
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
			plan.Moves = append(plan.Moves, contest.Move{Prize: t.prizes[(t.guess+step.claim)%len(t.prizes)], Tx: tx})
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
	// claim, unless 0, is the one that succeeds if the opener leaves this to the next block.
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
func grantLine(t *table, claims []sdk.Msg, next turn) ([]step, error) {
	grant := func(expires *time.Time) (sdk.Msg, error) {
		return feegrant.NewMsgGrantAllowance(&feegrant.BasicAllowance{Expiration: expires}, t.seats[0].Address, t.victim.Address)
	}
	expiring, err := grant(&next.ends)
	lasting, lastingErr := grant(nil)
	second := 1 % len(claims)
	return []step{
		{Draft: rpc.Draft{Msgs: []sdk.Msg{expiring, claims[0]}, Gas: rpc.DefaultGas}, claim: second},
		{Draft: rpc.Draft{Msgs: []sdk.Msg{lasting, claims[second]}, Gas: rpc.DefaultGas, Sequence: 1}},
	}, errors.Join(err, lastingErr)
}
