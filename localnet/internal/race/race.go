// Package race runs the contest many times over on a localnet, and says how
// often the attacker won.
//
// Every figure comes from committed blocks: who won from the claims' results,
// and whether G2 covers a race from the honest validators' own reports.
package race

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/adversary"
	"github.com/fairorder/fairchain/localnet/internal/contest"
	"github.com/fairorder/fairchain/localnet/internal/home"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const maxPrizes = 10_000 // in one run

// Options describe a run. Defaults gives usable ones.
type Options struct {
	Races    int
	Interval time.Duration
	// Prizes is how many each victim chooses from.
	Prizes int
	// FirstHop makes victims send through the attacker, not to an honest node.
	FirstHop bool
	// Plain keeps victims from sealing on a chain that is blind.
	Plain bool
	// From funds the players. If it is empty the richest account does.
	From     string
	Progress func(format string, args ...any)
}

// Defaults returns the options of the ordinary race, or of the first-hop one.
func Defaults(firstHop bool) Options {
	o := Options{Races: 100, Interval: 150 * time.Millisecond, Prizes: 1, Progress: func(string, ...any) {}}
	if firstHop {
		o.FirstHop, o.Races, o.Prizes = true, 50, 8
	}
	return o
}

// Validate refuses options that describe no run, in the words of the flags.
func (o Options) Validate() error {
	if o.Races < 1 || o.Prizes < 1 || o.Races > maxPrizes/o.Prizes {
		return fmt.Errorf("--races %d with --prizes %d is out of range: each must be 1 or more, and their product at most %d", o.Races, o.Prizes, maxPrizes)
	}
	if o.Interval < 0 || o.Interval > time.Minute {
		return errors.New("--interval is out of range: use 0 to 1m")
	}
	return nil
}

type run struct {
	Options
	home   *home.Home
	client *rpc.Client // the honest nodes, and then the others
	honest int
	params types.Params
	sealer *rpc.Sealer // nil if victims send plain

	// The attacker is a validator, or else a client in this process.
	attackerName string
	attackerNode *rpc.Node
	outsider     *contest.Attacker
	attacker     *rpc.Account

	tables []*table
}

// Run races on the running localnet in h. The attacker is the validator that
// front-runs. If there is none it is a client, which is shown each victim as soon
// as one node has it.
func Run(ctx context.Context, h *home.Home, options Options) (Result, error) {
	if err := options.Validate(); err != nil {
		return Result{}, err
	}
	r := &run{Options: options, home: h}
	if err := r.connect(ctx); err != nil {
		return Result{}, err
	}
	defer r.client.Close()
	r.Progress("Setting out %d prizes", r.Races*r.Prizes)
	if err := r.setUp(ctx); err != nil {
		return Result{}, err
	}
	from, err := r.client.Height(ctx)
	if err != nil {
		return Result{}, err
	}
	r.Progress("Running %d races", r.Races)
	if err := r.play(ctx); err != nil {
		return Result{}, err
	}
	return r.judge(ctx, from)
}

func (r *run) connect(ctx context.Context) (err error) {
	urls := r.home.HonestRPCs()
	r.honest, r.attackerName = len(urls), "client"
	if i := slices.IndexFunc(r.home.Nodes, func(n home.Node) bool { return n.Byzantine == adversary.Frontrun }); i >= 0 {
		node := r.home.Nodes[i]
		urls, r.attackerName, r.attackerNode = append(urls, node.RPC()), node.Name, rpc.NewNode(node.RPC())
		if _, err := r.attackerNode.Status(ctx); err != nil {
			return fmt.Errorf("the attacker is down: run `fairchaind localnet start %s`", node.Name)
		}
	}
	if r.client, err = rpc.Dial(ctx, urls...); err != nil {
		return err
	}
	if r.params, err = r.client.Params(ctx); err == nil && r.params.Blind && !r.Plain {
		r.sealer, err = r.client.Sealer(ctx)
	}
	return err
}

// play starts a race at each interval, whether or not the last has ended.
func (r *run) play(ctx context.Context) error {
	races, ctx := errgroup.WithContext(ctx)
	races.SetLimit(64)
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
	t.choice = t.prizes[rand.IntN(len(t.prizes))].Address.String()
	tx, err := r.victimTx(ctx, t)
	if err != nil {
		return err
	}
	if r.FirstHop && r.attackerNode != nil {
		return r.attackerNode.Send(ctx, tx)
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
	draft, err := contest.Claim{Player: t.victim.Address.String(), Prize: t.choice}.Draft(r.amount())
	if err != nil {
		return nil, err
	}
	tx, err := r.client.Sign(t.victim, draft)
	if err == nil && r.sealer != nil {
		tx, err = r.sealer.Seal(ctx, t.victim, tx)
	}
	t.sent = rpc.HashOf(tx)
	return tx, err
}

// tipOff lets the client attacker answer tx, if there is one and it has not yet.
func (r *run) tipOff(ctx context.Context, tx []byte) {
	if r.outsider == nil {
		return
	}
	if answer, _ := r.outsider.Answer(tx); answer != nil {
		r.outsider.Strike(ctx, answer)
	}
}
