package cli

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/fairorder/fairchain/internal/client/launch"
	"github.com/fairorder/fairchain/localnet/internal/contest"
	"github.com/fairorder/fairchain/localnet/internal/home"
	"github.com/fairorder/fairchain/localnet/internal/race"
)

// demoChain is one of the demo's networks, and the races to run on it.
type demoChain struct {
	name    string
	flags   []string
	runs    []race.Options
	results []race.Result
}

func demoChains() (stock, median, blind *demoChain) {
	const direct, firstHop = false, true
	seed := rand.Uint64()
	prizes := func(hop bool) race.Options { return race.Defaults(contest.Answer, false, hop) }
	market := func(attack contest.Attack, hop bool) race.Options {
		o := race.Defaults(attack, true, hop)
		o.Seed = seed
		return o
	}
	// On a stock chain all depends on who proposes, so these trades span two whole rounds of turns.
	everyTurn := market(contest.Answer, direct)
	everyTurn.Interval = 250 * time.Millisecond
	stock = &demoChain{name: "none", flags: []string{"--rule", "none"}, runs: []race.Options{
		prizes(direct), everyTurn, market(contest.Answer, firstHop),
	}}
	median = &demoChain{name: "median", flags: []string{"--rule", "median"}, runs: []race.Options{
		prizes(direct), prizes(firstHop), everyTurn, market(contest.Answer, firstHop), market(contest.LateChoice, direct),
	}}
	blind = &demoChain{name: "blind", flags: []string{"--rule", "median", "--blind"}, runs: []race.Options{
		prizes(firstHop), market(contest.Answer, direct), market(contest.Answer, firstHop),
		market(contest.LateChoice, direct), market(contest.LateChoice, firstHop),
		market(contest.Guess, direct), market(contest.Opener, direct),
	}}
	return stock, median, blind
}

type demoResult struct {
	// Races are for prizes, and Market are trades.
	Races  []race.Result `json:"races"`
	Market []race.Result `json:"market"`
	// Verified names the chains whose every block passed `verify`.
	Verified []string `json:"verified"`
}

func (s *session) demoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Count what a faulty validator takes from traders, on a stock chain and on fair ones",
		Long: `Start three chains of four validators, with node3 attacking: a stock one, one
under median, and one that is blind too. Trade and race on each, check its blocks
with verify, and stop it. The chains use free ports and a temporary folder. It
takes about three minutes.`,
		Args: cobra.NoArgs,
	}
	latency := cmd.Flags().String("latency", "none", "Delay the links: world, none, or a CSV matrix of milliseconds")
	svg := cmd.Flags().String("svg", "", "Also draw the market's result in this file")
	cmd.RunE = interruptible(func(ctx context.Context, _ []string) error {
		if err := checkPicturePath(*svg); err != nil {
			return err
		}
		if err := s.chain.Has("the demo", "swap"); err != nil {
			return err
		}
		dir, err := os.MkdirTemp("", "fairchain-demo-")
		if err != nil {
			return err
		}
		result, err := s.runDemo(ctx, dir, "--byzantine", "node3=late-choice", "--latency", *latency)
		// After a failure the folder stays, for its logs.
		if err == nil || ctx.Err() != nil {
			_ = os.RemoveAll(dir)
		}
		if err != nil {
			return err
		}
		if err = cmp.Or(s.print(result, result.table), result.err()); err != nil || *svg == "" {
			return err
		}
		return os.WriteFile(*svg, picture(result.Market), 0o644)
	})
	return cmd
}

// runDemo runs the blind chain beside the others, as it mostly waits for the opener's turns.
func (s *session) runDemo(ctx context.Context, dir string, flags ...string) (result demoResult, err error) {
	stock, median, blind := demoChains()
	group, ctx := errgroup.WithContext(ctx)
	for _, lane := range [][]*demoChain{{stock, median}, {blind}} {
		group.Go(func() error {
			for _, chain := range lane {
				if err := s.runDemoChain(ctx, filepath.Join(dir, chain.name), chain, flags); err != nil {
					return fmt.Errorf("the %s chain: %w", chain.name, err)
				}
			}
			return nil
		})
	}
	err = group.Wait()
	for _, chain := range []*demoChain{stock, median, blind} {
		result.Verified = append(result.Verified, chain.name)
		for _, r := range chain.results {
			if r.Market != nil {
				result.Market = append(result.Market, r)
			} else {
				result.Races = append(result.Races, r)
			}
		}
	}
	return result, err
}

func (s *session) runDemoChain(ctx context.Context, dir string, chain *demoChain, flags []string) error {
	progress := func(format string, args ...any) { s.progress("[%s] %s", chain.name, fmt.Sprintf(format, args...)) }
	binary, err := os.Executable()
	if err != nil {
		return err
	}
	progress("Starting four validators")
	network := launch.Network{Binary: binary, Home: dir}
	status, stop, err := network.Start(ctx, slices.Concat(chain.flags, flags)...)
	if err != nil {
		return err
	}
	defer stop()
	h, err := home.Open(dir)
	if err != nil {
		return err
	}
	for i := range chain.runs {
		chain.runs[i].Progress = progress
	}
	if chain.results, err = race.Run(ctx, h, chain.runs...); err != nil {
		return err
	}
	progress("Verifying every block")
	if _, err := network.Run(ctx, "verify", "--node", status.Nodes[0].RPC); err != nil {
		return fmt.Errorf("verify: %w", err)
	}
	return nil
}

func (d demoResult) err() (err error) {
	for _, r := range slices.Concat(d.Races, d.Market) {
		err = cmp.Or(err, r.Err())
	}
	return err
}

const demoLesson = `
On a stock chain a proposer sandwiches every trade in its own blocks. median ends that, and
leaves it close races, the first hop, and late choice: planting a buy and a sell beforehand,
and reporting the one that suits. Under blind all of those can only guess, which loses money,
and less of it the fewer trades they get in. What is left is the opener, on its own turn: one
batch in four here, or any trade that it can hold back as the first hop.
`

func (d demoResult) table(row rowFunc) {
	row("\nOne validator of four attacks, and knows each trade's size and about when it will come.")
	marketTable(row, d.Market)
	row("%s", demoLesson)
	row("The same validator, answering claims on prizes that go to the first:\n")
	row("ORDERING\tVICTIMS\tPRIZES\tATTACKER WON\tWON WHERE G2 APPLIES")
	for _, r := range d.Races {
		covered := "no such promise"
		if tally := r.ByArrival[race.Covered]; tally != nil {
			covered = fmt.Sprintf("%d of %d", tally.AttackerWins, tally.Races)
		}
		row("%s\t%s\t%d\t%s\t%s", chainName(r), victimsRoute(r), r.Prizes, share(r.AttackerWins, r.Races), covered)
	}
	row("\nverify passed on every block of the chains %s.", strings.Join(d.Verified, ", "))
}
