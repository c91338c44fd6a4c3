package localnet

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/localnet/internal/home"
	"github.com/fairorder/fairchain/localnet/internal/race"
)

// demoChain is one of the demo's networks, and the races to run on it.
type demoChain struct {
	name  string
	flags []string
	races []race.Options
}

func demoChains() []demoChain {
	ordinary, firstHop := race.Defaults(false), race.Defaults(true)
	return []demoChain{
		{"none", []string{"--rule", "none"}, []race.Options{ordinary}},
		{"median", []string{"--rule", "median"}, []race.Options{ordinary, firstHop}},
		{"blind", []string{"--rule", "median", "--blind"}, []race.Options{firstHop}},
	}
}

type demoResult struct {
	Races []race.Result `json:"races"`
	// Verified names the chains whose every block passed `verify`.
	Verified []string `json:"verified"`
}

func (s *session) demoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Race a front-running validator on a stock chain and on fair ones",
		Long: `Start three chains of four validators in turn, with node3 front-running: a stock
one, one under median, and one that is blind too. Race on each, check its blocks
with verify, and stop it. The chains use free ports and a temporary folder.`,
		Args: cobra.NoArgs,
	}
	latency := cmd.Flags().String("latency", "none", "Delay the links: world, none, or a CSV matrix of milliseconds")
	cmd.RunE = interruptible(func(ctx context.Context, _ []string) error {
		dir, err := os.MkdirTemp("", "fairchain-demo-")
		if err != nil {
			return err
		}
		var result demoResult
		for _, chain := range demoChains() {
			chain.flags = append(chain.flags, "--byzantine", "node3=frontrun", "--latency", *latency)
			if err = s.runDemoChain(ctx, filepath.Join(dir, chain.name), chain, &result); err != nil {
				err = fmt.Errorf("the %s chain: %w", chain.name, err)
				break
			}
		}
		// After a failure the folder stays, for its logs.
		if err == nil || ctx.Err() != nil {
			_ = os.RemoveAll(dir)
		}
		if err != nil {
			return err
		}
		return cmp.Or(s.print(result, result.table), result.err())
	})
	return cmd
}

func (s *session) runDemoChain(ctx context.Context, dir string, chain demoChain, result *demoResult) error {
	progress := func(format string, args ...any) { s.progress("[%s] %s", chain.name, fmt.Sprintf(format, args...)) }
	binary, err := os.Executable()
	if err != nil {
		return err
	}
	progress("Starting four validators")
	network := launch.Network{Binary: binary, Home: dir}
	status, stop, err := network.Start(ctx, chain.flags...)
	if err != nil {
		return err
	}
	defer stop()
	h, err := home.Open(dir)
	if err != nil {
		return err
	}
	for _, options := range chain.races {
		options.Progress = progress
		outcome, err := race.Run(ctx, h, options)
		if err != nil {
			return err
		}
		result.Races = append(result.Races, outcome)
	}
	progress("Verifying every block")
	if _, err := network.Run(ctx, "verify", "--node", status.Nodes[0].RPC); err != nil {
		return fmt.Errorf("verify: %w", err)
	}
	result.Verified = append(result.Verified, chain.name)
	return nil
}

func (d demoResult) err() (err error) {
	for _, r := range d.Races {
		err = cmp.Or(err, r.Err())
	}
	return err
}

func (d demoResult) table(row rowFunc) {
	row("\nOne validator of four front-runs. Its wins, counted from the committed blocks:\n")
	row("ORDERING\tVICTIMS\tATTACKER WON\tWON WHERE G2 APPLIES")
	for _, r := range d.Races {
		covered := "no such promise"
		if tally := r.ByArrival[race.Covered]; tally != nil {
			covered = fmt.Sprintf("%d of %d", tally.AttackerWins, tally.Races)
		}
		row("%s\t%s\t%s\t%s", orderingName(r), victimsRoute(r), share(r.AttackerWins, r.Races), covered)
	}
	for _, r := range d.Races {
		row("")
		explain(row, r)
	}
	row("\nverify passed on every block of the chains %s.", strings.Join(d.Verified, ", "))
}

func explain(row rowFunc, r race.Result) {
	switch {
	case r.Sealed:
		row("Under %s it cannot read which of %d prizes the victim claims. It is still first,", orderingName(r), r.Prizes)
		row("and has to guess: chance alone would give it %.1f wins in %d.", float64(r.Races)/float64(r.Prizes), r.Races)
	case r.FirstHop:
		row("A victim that sends through the attacker is held until the answer is out, so the")
		row("answer really is first. No arrival rule stops that.")
	case r.ByArrival != nil:
		row("Under %s the order follows the validators' reports, whoever proposes:", orderingName(r))
		arrivalTable(row, r)
	default:
		own := 0
		for _, race := range r.Details {
			if race.Winner == "attacker" && race.Answer.Proposer == r.Attacker {
				own++
			}
		}
		row("Under %s the proposer picks the order. %d of the attacker's %d wins were in its own blocks.", orderingName(r), own, r.AttackerWins)
	}
}
