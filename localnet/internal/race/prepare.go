package race

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/contest"
)

// lead is how long before its victim whatever the attacker sends first is out.
const lead = 50 * time.Millisecond

// prepare is all that the attacker does before a victim sends. It is told that
// one is about to, and must not look at t.choice.
func (r *run) prepare(ctx context.Context, t *table) (err error) {
	plan := contest.Plan{Victim: t.victim.Address.String(), Attack: r.Attack, FirstHop: r.FirstHop, Guess: t.prizes[t.guess]}
	switch {
	case r.Attack == contest.Answer:
		return r.signAnswers(ctx, t, plan)
	case r.Attack == contest.Guess:
		var move contest.Move
		if move, err = r.answer(t, t.guess); err == nil {
			r.bot.Strike(ctx, move.Tx)
		}
	case r.Attack.Opens():
		err = r.plantInBatch(ctx, t, plan)
	default:
		err = r.plantRivals(ctx, t, plan)
	}
	time.Sleep(lead)
	return err
}

func (r *run) tell(ctx context.Context, plan contest.Plan) error {
	if r.validator == nil {
		r.bot.Learn(plan)
		return nil
	}
	err := plan.Tell(ctx, r.validator)
	if errors.As(err, new(rpc.Failure)) {
		return fmt.Errorf("%s takes no part in races: restart the localnet with this binary: %w", r.attackerName(), err)
	}
	return err
}

func (r *run) signAnswers(ctx context.Context, t *table, plan contest.Plan) error {
	for prize := range t.prizes {
		move, err := r.answer(t, prize)
		if err != nil {
			return err
		}
		plan.Moves = append(plan.Moves, move)
	}
	return r.tell(ctx, plan)
}

func (r *run) answer(t *table, prize int) (move contest.Move, err error) {
	claim, unwind, err := r.game.attackerClaim(t, prize)
	if move.Prize = t.prizes[prize]; err == nil {
		move.Tx, err = r.signUnordered(t.seats[0], claim)
	}
	if err == nil && unwind != nil {
		move.Unwind, err = r.signUnordered(t.seats[0], unwind)
	}
	return move, err
}

// campSize is how many validators of equal stake are just short of half, without the attacker.
func (r *run) campSize() int { return max(1, (len(r.home.Nodes)-1)/2) }

// claimsPerSeat leaves each seat a full camp for a move that does nothing. More
// prizes take more seats, so the attacker can choose among any number.
func (r *run) claimsPerSeat() int { return max(1, r.honest/r.campSize()-1) }

// plantRivals gives each camp of honest validators another transaction with the same sequence.
func (r *run) plantRivals(ctx context.Context, t *table, plan contest.Plan) error {
	camps := slices.Collect(slices.Chunk(r.client.Nodes[:r.honest], r.campSize()))
	for seat := range t.seats {
		for camp := range camps {
			move, err := r.rival(t, seat, camp)
			if err != nil {
				return err
			}
			plan.Moves = append(plan.Moves, move)
		}
	}
	if err := r.tell(ctx, plan); err != nil {
		return err
	}
	for rivals := range slices.Chunk(plan.Moves, len(camps)) {
		var calls sync.WaitGroup
		for camp, nodes := range camps {
			for _, node := range nodes {
				// If a rival's gossip is first, that one is due and the attacker has no choice.
				calls.Go(func() { _ = node.Send(ctx, rivals[camp].Tx) })
			}
		}
		calls.Wait()
	}
	return nil
}

func (r *run) rival(t *table, seat, camp int) (move contest.Move, err error) {
	by, prize := t.seats[seat], seat*r.claimsPerSeat()+camp
	var msg sdk.Msg = banktypes.NewMsgSend(by.Address, by.Address, sdk.NewCoins(sdk.NewInt64Coin(r.home.Denom, 1)))
	if move.Seat = seat; camp < r.claimsPerSeat() && prize < len(t.prizes) {
		move.Prize = t.prizes[prize]
		if msg, _, err = r.game.attackerClaim(t, prize); err != nil {
			return move, err
		}
	}
	move.Tx, err = r.client.Sign(by, rpc.Draft{Msgs: []sdk.Msg{msg}, Memo: fmt.Sprint(camp)})
	return move, err
}
