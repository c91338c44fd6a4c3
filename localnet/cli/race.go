package cli

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/localnet/internal/contest"
	"github.com/fairorder/fairchain/localnet/internal/home"
	"github.com/fairorder/fairchain/localnet/internal/race"
)

// raceResult has the same races against a guess beside it, where luck could explain a win.
type raceResult struct {
	race.Result
	Guess *race.Result `json:"guess,omitempty"`
}

func (s *session) raceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "race",
		Short: "Race a front-runner for prizes or in a market, and count its wins from the blocks",
		Long: `Race a front-runner, and count its wins from the committed blocks.

In each race a victim claims a prize, and the attacker wins if it claims the same
one first. With --market the claims are swaps, and the result is also in coins.
The attacker is the validator that was started with --byzantine NODE=late-choice or
NODE=frontrun, or else a client that is shown each victim as soon as one node has
it. On a blind chain the victims seal their claims.`,
		Example: `  fairchaind localnet up --detach --byzantine node3=late-choice
  fairchaind localnet race --market`,
		Args: cobra.NoArgs,
	}
	flags, given := cmd.Flags(), race.Defaults(contest.Answer, false, false)
	flags.StringVar((*string)(&given.Attack), "attack", "", fmt.Sprintf("One of %v (default: the attacker's strongest)", contest.Attacks))
	flags.BoolVar(&given.Market, "market", false, "Victims trade in pools, and losses are counted in coins")
	flags.IntVar(&given.Races, "races", 0, "Number of races (default 100; 50 with --first-hop; 32 in a market or for another attack; 16 for an opener)")
	flags.IntVar(&given.Prizes, "prizes", 0, "Prizes that each victim chooses from (default 1; 8 with --first-hop; 2 in a market or for another attack)")
	flags.DurationVar(&given.Interval, "interval", given.Interval, "Time between the starts of two races")
	flags.BoolVar(&given.FirstHop, "first-hop", false, "Victims send through the attacker")
	flags.BoolVar(&given.Plain, "plain", false, "Victims do not seal, even on a blind chain")
	flags.StringVar(&given.From, "from", "", "The account that funds the players (default: the richest, or in a market the first with two coins)")
	optionsFor := func(attack contest.Attack) race.Options {
		o, usual := given, race.Defaults(attack, given.Market, given.FirstHop)
		if o.Attack, o.Progress = attack, s.progress; !flags.Changed("races") {
			o.Races = usual.Races
		}
		if !flags.Changed("prizes") {
			o.Prizes = usual.Prizes
		}
		return o
	}
	cmd.RunE = interruptible(func(ctx context.Context, _ []string) error {
		if err := optionsFor(cmp.Or(given.Attack, contest.Answer)).Validate(); err != nil {
			return err
		}
		prizes := "authz"
		if given.Market {
			prizes = "swap"
		}
		if err := s.chain.Has("this race", prizes); err != nil {
			return err
		}
		h, err := s.running(ctx)
		if err == nil && given.Attack == "" {
			given.Attack, err = race.Strongest(ctx, h, given)
		}
		if err != nil {
			return err
		}
		return s.race(ctx, h, optionsFor(given.Attack))
	})
	return cmd
}

func (s *session) race(ctx context.Context, h *home.Home, o race.Options) error {
	runs := []race.Options{o}
	if o.Attack.Chooses() || o.Market && o.Attack != contest.Guess {
		runs = append(runs, o.Guessing())
	}
	results, err := race.Run(ctx, h, runs...)
	if err != nil {
		return err
	}
	result := raceResult{Result: results[0]}
	if len(results) > 1 {
		result.Guess = &results[1]
	}
	return cmp.Or(s.print(result, func(row rowFunc) { raceTable(row, results) }), result.Err())
}
