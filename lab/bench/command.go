package bench

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/pprof"
	"strings"
	"syscall"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/internal/input/netmodel"
	"github.com/fairorder/fairchain/internal/input/textfile"
)

type options struct {
	settings
	validators                                 int
	stake, matrix, matrixIs, outputAs, profile string
	text                                       textfile.Options
	svg                                        string
}

// Command returns `bench`.
func Command() *cobra.Command {
	var o options
	var names strings.Builder
	for _, b := range benchmarks() {
		names.WriteString(strings.TrimRight(fmt.Sprintf("\n  %-27s %s", b.name, b.goal), " "))
	}
	cmd := &cobra.Command{
		Use:   "bench [NAME...]",
		Short: "Measure what ordering costs, each value beside its baseline",
		Long: `Measure what ordering costs, each value beside its baseline from the same run.
A name such as "wire" runs its whole group, and no name runs all, which takes about an
hour. The groups from "throughput" on start validator processes on loopback;
the others run in this process, on synthetic arrivals.

The benchmarks, and the goal for each ratio:
` + names.String(),
		RunE: o.execute,
	}
	f := cmd.Flags()
	f.IntVar(&o.validators, "validators", 100, "validators in one process, with generated stake")
	f.StringVar(&o.stake, "stake", "", "file of voting powers, in place of --validators")
	f.StringVar(&o.matrix, "latency", "world", "file of delays between regions, or world")
	f.StringVar(&o.matrixIs, "latency-is", "", "one-way or round-trip, if the file does not say")
	f.StringVar(&o.text.Encoding, "encoding", "", "code page of a file that is not Unicode, such as windows-1251")
	f.StringVar(&o.text.Decimal, "decimal", "", "decimal mark, if a file does not show it: point or comma")
	f.IntVar(&o.txs, "txs", 1000, "transactions a block, in one process")
	f.IntVar(&o.blocks, "blocks", 3, "blocks to measure, in one process")
	f.IntVar(&o.processes, "processes", 16, "validator processes for the network group")
	f.IntVar(&o.seconds, "seconds", 30, "length of each load on real processes, except overload's")
	f.IntVar(&o.runs, "runs", 3, "rounds of the throughputs, each with its own baselines")
	f.StringVar(&o.mempool, "mempool", "", "app or flood, on real processes (default: app)")
	f.StringVar(&o.baselineMempool, "baseline-mempool", "", "app or flood, for their baselines (default: for throughput the faster, for overload flood, otherwise as --mempool)")
	f.StringVar(&o.config, "config", "", "the localnet's config.yml, on real processes, to measure under other parameters")
	f.StringVarP(&o.outputAs, "output", "o", "text", "text or json")
	f.StringVar(&o.profile, "cpu-profile", "", "write a profile of this process to a file")
	f.StringVar(&o.svg, "svg", "", "also draw the wire group's bytes in this file")
	cmd.MarkFlagsMutuallyExclusive("validators", "stake")
	return cmd
}

func (o *options) execute(cmd *cobra.Command, names []string) error {
	chosen, err := choose(names)
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	r := &run{ctx: ctx, chains: map[ordering][]measured{}, backlogs: map[int]backlog{}, throughputs: map[ordering]float64{}, chosen: chosen}
	r.progress = func(format string, args ...any) { cmd.PrintErrf(format+"\n", args...) }
	if r.settings, err = o.read(r.progress); err != nil {
		return err
	}
	if o.profile != "" {
		file, err := os.Create(o.profile)
		if err != nil {
			return err
		}
		defer file.Close()
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	if r.dir, err = os.MkdirTemp("", "fairchain-bench-"); err != nil {
		return err
	}
	results := []row{}
	for _, b := range chosen {
		var rows []row
		if rows, err = r.one(b); err != nil {
			break
		}
		results = append(results, rows...)
	}
	if o.svg != "" && err == nil {
		err = r.drawTraffic(o.svg, results)
	}
	// What was measured before a failure is still printed.
	return errors.Join(err, o.print(cmd.OutOrStdout(), results), os.RemoveAll(r.dir))
}

func (o *options) read(note func(string, ...any)) (s settings, err error) {
	for _, n := range []struct {
		flag          string
		got, min, max int
	}{{"validators", o.validators, 2, 300}, {"txs", o.txs, 10, 20_000}, {"blocks", o.blocks, 1, 50}, {"seconds", o.seconds, 5, 600}, {"runs", o.runs, 1, 50}, {"processes", o.processes, 4, 20}} {
		if n.got < n.min || n.got > n.max {
			return s, fmt.Errorf("--%s is %d, and must be from %d to %d", n.flag, n.got, n.min, n.max)
		}
	}
	if o.outputAs != "text" && o.outputAs != "json" {
		return s, fmt.Errorf("--output is %q, and must be text or json", o.outputAs)
	}
	if err := o.text.Validate(); err != nil {
		return s, err
	}
	s = o.settings
	s.powers = netmodel.Stake(o.validators)
	if o.stake != "" {
		stake, err := textfile.ReadStake(o.stake, o.text)
		if err != nil {
			return s, err
		}
		if s.powers = stake.Powers; len(s.powers) < 2 || len(s.powers) > 300 {
			return s, fmt.Errorf("%s has %d validators, and must have from 2 to 300", o.stake, len(s.powers))
		}
	}
	var how string
	if s.latency, how, err = textfile.ReadLatency(o.matrix, o.matrixIs, o.text); how != "" {
		note("%s", how)
	}
	return s, err
}

func (o *options) print(out io.Writer, results []row) error {
	if o.outputAs == "json" {
		return json.NewEncoder(out).Encode(map[string][]row{"results": results})
	}
	table := "NAME\tVALUE\tBASELINE\tUNIT\tRATIO\tSPREAD\tGOAL\tNOTE\n"
	for _, r := range results {
		spread := ""
		if r.Highest > 0 {
			spread = fmt.Sprintf("%.2f-%.2f", r.Lowest, r.Highest)
		}
		table += fmt.Sprintf("%s\t%.2f\t%.2f\t%s\t%.3f\t%s\t%s\t%s\n", r.Name, r.Value, r.Baseline, r.Unit, r.Ratio, spread, r.Goal, r.Note)
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	_, err := io.WriteString(w, table)
	return errors.Join(err, w.Flush())
}
