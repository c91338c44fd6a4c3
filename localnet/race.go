package localnet

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/localnet/internal/race"
)

func (s *session) raceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "race",
		Short: "Race a front-runner for prizes, and count its wins from the blocks",
		Long: `Race a front-runner for prizes, and count its wins from the committed blocks.

In each race a victim claims a prize and the attacker answers with a claim of its
own. The first claim to run wins. The attacker is the validator that was started
with --byzantine NODE=frontrun, or else a client that is shown each victim as soon
as one node has it. On a blind chain the victims seal their claims.`,
		Args: cobra.NoArgs,
	}
	flags, ordinary, firstHop := cmd.Flags(), race.Defaults(false), race.Defaults(true)
	o := race.Options{Progress: s.progress}
	flags.IntVar(&o.Races, "races", 0, fmt.Sprintf("Number of races (default %d, or %d with --first-hop)", ordinary.Races, firstHop.Races))
	flags.IntVar(&o.Prizes, "prizes", 0, fmt.Sprintf("Prizes that each victim chooses from (default %d, or %d with --first-hop)", ordinary.Prizes, firstHop.Prizes))
	flags.DurationVar(&o.Interval, "interval", ordinary.Interval, "Time between the starts of two races")
	flags.BoolVar(&o.FirstHop, "first-hop", false, "Victims send through the attacker")
	flags.BoolVar(&o.Plain, "plain", false, "Victims do not seal, even on a blind chain")
	flags.StringVar(&o.From, "from", "", "The account that funds the players (default: the richest)")
	cmd.RunE = interruptible(func(ctx context.Context, _ []string) error {
		if !flags.Changed("races") {
			o.Races = race.Defaults(o.FirstHop).Races
		}
		if !flags.Changed("prizes") {
			o.Prizes = race.Defaults(o.FirstHop).Prizes
		}
		if err := o.Validate(); err != nil {
			return err
		}
		h, err := s.running(ctx)
		if err != nil {
			return err
		}
		result, err := race.Run(ctx, h, o)
		if err != nil {
			return err
		}
		return cmp.Or(s.print(result, func(row rowFunc) { raceTable(row, result) }), result.Err())
	})
	return cmd
}

var arrivalMeanings = map[race.Arrival]string{
	race.Covered:   "every honest validator had the victim before any had the answer (G2)",
	race.Overtaken: "the answer reached an honest validator before the victim had reached them all",
	race.Tied:      "the last stamp of the victim and the first of the answer share a millisecond",
	race.Unknown:   "the blocks lack the answer, or an honest report that would decide it",
}

func raceTable(row rowFunc, r race.Result) {
	row("Ordering\t%s", orderingName(r))
	row("Attacker\t%s, which answered %d of %d victims", r.Attacker, r.Answered, r.Races)
	row("Victims\t%s", victimsRoute(r))
	row("Blocks\t%d to %d", r.FirstHeight, r.LastHeight)
	row("Attacker won\t%s", share(r.AttackerWins, r.Races))
	row("Victims won\t%s", share(r.VictimWins, r.Races))
	if r.Sealed {
		row("A guess is right\t1 time in %d", r.Prizes)
	}
	if r.ByArrival != nil {
		row("")
		arrivalTable(row, r)
	}
}

func arrivalTable(row rowFunc, r race.Result) {
	row("ARRIVAL\tRACES\tATTACKER WON\tBY THE HONEST VALIDATORS' REPORTS")
	for _, arrival := range race.Arrivals {
		if tally := r.ByArrival[arrival]; tally.Races > 0 || arrival == race.Covered {
			row("%s\t%d\t%d\t%s", arrival, tally.Races, tally.AttackerWins, arrivalMeanings[arrival])
		}
	}
}

func orderingName(r race.Result) string {
	name := r.Rule
	if r.Shuffle {
		name += " + shuffle"
	}
	if r.Blind {
		name += " + blind"
	}
	return name
}

func victimsRoute(r race.Result) string {
	route := "sent to honest nodes"
	if r.FirstHop {
		route = "sent through the attacker"
	}
	if r.Sealed {
		return "sealed, " + route
	}
	return route
}

func share(part, whole int) string {
	return fmt.Sprintf("%d of %d (%.0f%%)", part, whole, 100*float64(part)/float64(whole))
}
