package lab

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/internal/input/netmodel"
	"github.com/fairorder/fairchain/internal/input/textfile"
	"github.com/fairorder/fairchain/lab/internal/sim"
)

// scenarioFlags are the settings of lab simulate. Those that need no reading
// go straight into the scenario.
type scenarioFlags struct {
	sim.Scenario
	validators, degree        int
	stake, latency, latencyIs string
	peers                     string
	faulty                    float64
	faultyNames               []string
	tolerance                 time.Duration
	pattern                   *string
	options                   *textfile.Options
}

func newScenarioFlags(cmd *cobra.Command) *scenarioFlags {
	f, flags := &scenarioFlags{Scenario: sim.Default(), options: fileFlags(cmd)}, cmd.Flags()
	flags.Uint64Var(&f.Seed, "seed", f.Seed, "fixes every random choice")
	flags.IntVar(&f.validators, "validators", len(f.Validators), "the number of validators, or how many of a stake file's to take")
	flags.StringVar(&f.stake, "stake", "equal", "equal, generated (a few hold much), or a table with a power column")
	flags.StringVar(&f.latency, "latency", "world", "world, one delay such as 5ms, or a matrix of milliseconds")
	flags.StringVar(&f.latencyIs, "latency-is", "", "what the matrix holds, if it is not marked: one-way or round-trip")
	flags.StringVar(&f.peers, "peers", "mesh", "mesh, sparse, cut (faulty nodes alone join two halves), or a table of from,to links")
	flags.IntVar(&f.degree, "degree", 4, "peers of each validator in a sparse or cut graph")
	flags.DurationVar(&f.Jitter, "jitter", f.Jitter, "mean of the random delay on each hop")
	flags.DurationVar(&f.Skew, "skew", f.Skew, "the most that a clock is off")
	flags.IntVar(&f.Txs, "txs", f.Txs, "background transactions in each run")
	flags.Float64Var(&f.Load, "load", f.Load, "background transactions a second")
	flags.DurationVar(&f.Round, "round", f.Round, "the length of a round")
	flags.IntVar(&f.RaceEvery, "race-every", f.RaceEvery, "rounds between victims")
	f.pattern = choose(cmd, "pattern", "", "how a round's input is agreed", "leader", "leaderless")
	flags.IntVar(&f.Committee, "committee", 0, "seats of reporters that each round draws by stake (default: all report)")
	flags.IntVar(&f.Replicas, "replicas", f.Replicas, "honest nodes that each compute the order and must agree; 0 for all")
	flags.IntVar(&f.ReportTxs, "report-txs", f.ReportTxs, "the most transactions in a report or a proposer's block")
	flags.Float64Var(&f.faulty, "faulty", 0.2, "the share of the power that is faulty")
	flags.StringSliceVar(&f.faultyNames, "faulty-validators", nil, "the faulty validators by name, instead of --faulty")
	flags.DurationVar(&f.Attacker.Reaction, "reaction", f.Attacker.Reaction, "how long the attacker takes to answer")
	flags.Float64Var(&f.Attacker.Speed, "attacker-speed", f.Attacker.Speed, "how many times faster the attacker's network is")
	flags.DurationVar(&f.Attacker.Hold, "hold", f.Attacker.Hold, "how long the attacker can delay a victim")
	flags.IntVar(&f.Attacker.Copies, "copies", f.Attacker.Copies, "answers sent in the copies attack, and a late choice's plants of each kind under a shuffle")
	flags.IntVar(&f.Attacker.Choices, "choices", f.Attacker.Choices, "kinds of victim, such as a buy and a sell, that a late choice must match")
	flags.BoolVar(&f.Attacker.Recognises, "recognisable", false, "the attacker can tell an encrypted victim by its sender or size")
	flags.DurationVar(&f.tolerance, "tolerance", time.Duration(f.Params.ToleranceMs)*time.Millisecond, "λ: how far inference lets a stamp be from its prediction")
	protocolFlags(cmd, &f.Params)
	return f
}

// scenario reads the files that the flags name. Validators come before the graph, which depends on them.
func (f *scenarioFlags) scenario(cmd *cobra.Command) (sim.Scenario, error) {
	f.Leaderless, f.Params.ToleranceMs, f.Params.BlockTxs = *f.pattern == "leaderless", f.tolerance.Milliseconds(), f.ReportTxs
	var err error
	if f.Params.MaxFaulty, err = maxFaulty(cmd, f.Params.MaxFaulty); err != nil {
		return sim.Scenario{}, err
	}
	if err := f.options.Validate(); err != nil {
		return sim.Scenario{}, err
	}
	for _, step := range []func(*cobra.Command) error{f.setStake, f.setFaulty, f.setLatency, f.setPeers} {
		if err := step(cmd); err != nil {
			return sim.Scenario{}, err
		}
	}
	return f.Scenario, f.Validate()
}

func (f *scenarioFlags) setStake(cmd *cobra.Command) error {
	if f.validators < 2 || f.validators > sim.MaxValidators {
		return fmt.Errorf("--validators is %d: give 2 to %d", f.validators, sim.MaxValidators)
	}
	switch f.stake {
	case "equal":
		f.Validators = sim.Numbered(slices.Repeat([]int64{1}, f.validators))
		return nil
	case "generated":
		f.Validators = sim.Numbered(netmodel.Stake(f.validators))
		return nil
	}
	stake, err := textfile.ReadStake(f.stake, *f.options)
	if err != nil {
		return err
	}
	if cmd.Flags().Changed("validators") {
		if f.validators > len(stake.Powers) {
			return fmt.Errorf("--validators is %d, but %s has %d: lower it or leave it out", f.validators, f.stake, len(stake.Powers))
		}
		stake.Powers = stake.Powers[:f.validators]
	}
	f.Validators = sim.Numbered(stake.Powers)
	for v := range f.Validators {
		f.Validators[v].Name = stake.Names[v]
	}
	return nil
}

func (f *scenarioFlags) setFaulty(cmd *cobra.Command) error {
	switch {
	case len(f.faultyNames) > 0 && cmd.Flags().Changed("faulty"):
		return errors.New("--faulty and --faulty-validators both pick the faulty: give one")
	case !(f.faulty >= 0 && f.faulty < 0.5):
		return fmt.Errorf("--faulty is %v: give a share from 0 to under 0.5, such as 0.2", f.faulty)
	case len(f.faultyNames) == 0:
		f.Corrupt(f.faulty)
	}
	for _, name := range f.faultyNames {
		v, err := f.Named(name)
		if err != nil {
			return err
		}
		f.Validators[v].Faulty = true
	}
	switch total, faulty := f.Power(); {
	case faulty == 0 && f.faulty > 0:
		notice(cmd, fmt.Sprintf("every validator holds over %v of the power, so none is faulty: raise --faulty", f.faulty))
	case 3*faulty >= total && 2*faulty < total:
		notice(cmd, "a third of the power or more is faulty, which no protocol here promises to survive")
	}
	return nil
}

func (f *scenarioFlags) setLatency(cmd *cobra.Command) error {
	if delay, err := time.ParseDuration(f.latency); err == nil {
		if delay < 0 || delay > time.Minute {
			return fmt.Errorf("--latency is %s: give 0s to 1m", delay)
		}
		f.Latency = netmodel.Uniform(delay)
		return nil
	}
	latency, note, err := textfile.ReadLatency(f.latency, f.latencyIs, *f.options)
	if f.Latency = latency; err == nil && f.latency != "world" {
		notice(cmd, note)
	}
	return err
}

func (f *scenarioFlags) setPeers(*cobra.Command) (err error) {
	if f.degree < 2 {
		return fmt.Errorf("--degree is %d: give 2 or more", f.degree)
	}
	switch f.peers {
	case "mesh":
	case "sparse":
		f.Peers = f.Sparse(f.degree)
	case "cut":
		f.Peers, err = f.Cut(f.degree)
	default:
		text, err := textfile.ReadText(f.peers, textfile.MaxNetworkBytes, *f.options)
		if err != nil {
			return err
		}
		if f.Peers, err = f.ParseGraph(text); err != nil {
			return fmt.Errorf("%s: %w", f.peers, err)
		}
	}
	return err
}
