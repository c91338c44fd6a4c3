// Package race runs the contest many times over on a localnet, and says how
// often the attacker won and, in a market, how much.
//
// Every figure comes from the chain: who won from the claims' results, coins from
// balances, and whether G2 covers a race from the honest validators' own reports.
package race

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/contest"
	"github.com/fairorder/fairchain/localnet/internal/home"
)

type run struct {
	Options
	*field
	game   game
	tables []*table
	result Result
}

// Run makes each run on the running localnet in h, and compares each market with
// the guess among them. Their races follow one another, and the rest overlaps.
func Run(ctx context.Context, h *home.Home, all ...Options) ([]Result, error) {
	var runs []*run
	for _, options := range all {
		f, err := connect(ctx, h, options)
		if err != nil {
			return nil, err
		}
		defer f.client.Close()
		r := &run{Options: options, field: f}
		if err := cmp.Or(options.Validate(), r.checkAttack()); err != nil {
			return nil, err
		}
		runs = append(runs, r)
	}
	all[0].Progress("Setting out the prizes")
	if err := together(ctx, runs, (*run).setUp); err != nil {
		return nil, err
	}
	for _, r := range runs {
		if err := r.playAndJudge(ctx); err != nil {
			return nil, err
		}
	}
	if err := together(ctx, runs, func(r *run, ctx context.Context) error { return r.game.settle(ctx) }); err != nil {
		return nil, err
	}
	var results []Result
	for _, r := range runs {
		results = append(results, r.result)
	}
	compare(results)
	return results, nil
}

func together(ctx context.Context, runs []*run, do func(*run, context.Context) error) error {
	group, ctx := errgroup.WithContext(ctx)
	for _, r := range runs {
		group.Go(func() error { return do(r, ctx) })
	}
	return group.Wait()
}

func (r *run) playAndJudge(ctx context.Context) error {
	from, err := r.client.Height(ctx)
	if err != nil {
		return err
	}
	r.Progress("Running %d races against the attack %q", r.Races, r.Attack)
	if err := r.play(ctx); err != nil {
		return err
	}
	r.result, err = r.judge(ctx, from)
	return err
}

// play starts a race at each interval, whether or not the last has ended.
func (r *run) play(ctx context.Context) error {
	races, ctx := errgroup.WithContext(ctx)
	races.SetLimit(64)
	if r.Attack.Opens() {
		races.SetLimit(1) // it has one choice for a whole batch
	}
	for i, t := range r.tables {
		select {
		case <-time.After(r.Interval):
			races.Go(func() error { return r.race(ctx, t, i%r.honest) })
		case <-ctx.Done():
			return cmp.Or(races.Wait(), ctx.Err())
		}
	}
	return races.Wait()
}

func (r *run) race(ctx context.Context, t *table, entry int) error {
	tx, err := r.victimTx(ctx, t)
	if err == nil && !t.control {
		err = r.prepare(ctx, t)
	}
	if err != nil {
		return err
	}
	if r.FirstHop && r.validator != nil {
		return r.validator.Send(ctx, tx)
	}
	if r.FirstHop {
		r.tipOff(ctx, tx)
	}
	if err := r.client.Send(ctx, entry, tx); err != nil {
		return fmt.Errorf("send a victim's claim: %w", err)
	}
	r.tipOff(ctx, tx)
	return nil
}

func (r *run) victimTx(ctx context.Context, t *table) ([]byte, error) {
	msg, err := r.game.victimClaim(t)
	if err != nil {
		return nil, err
	}
	tx, err := r.signUnordered(t.victim, msg)
	if err == nil && r.sealer != nil {
		tx, err = r.sealer.Seal(ctx, t.victim, tx)
	}
	t.sent = rpc.HashOf(tx)
	return tx, err
}

// tipOff lets the client attacker answer tx, if it has a plan and has not yet.
func (r *run) tipOff(ctx context.Context, tx []byte) {
	if plan := r.bot.React(tx); plan.Attack == contest.Answer && len(plan.Moves) > 0 {
		r.bot.Strike(ctx, plan.Moves[0].Tx)
	}
}
