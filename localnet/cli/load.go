package cli

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/internal/client/load"
	"github.com/fairorder/fairchain/internal/client/rpc"
)

func (s *session) loadCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "load",
		Short: "Send transfers at a given rate, and account for each",
		Long: `Send bank transfers to the honest nodes, and report throughput, latency and
inversions against the order of sending. It exits non-zero if a transaction that
a node accepted never ran, failed, or was in two blocks.`,
		Example: `  fairchaind localnet load --rate 200 --duration 30s
  fairchaind localnet load --rate 0 --count 20000
  fairchaind localnet load --sealed --rate 20`,
		Args: cobra.NoArgs,
	}
	o := load.Options{Progress: s.progress}
	flags := cmd.Flags()
	flags.Float64Var(&o.Rate, "rate", 100, "Transactions a second; 0 is as fast as the nodes take them")
	flags.DurationVar(&o.Duration, "duration", 10*time.Second, "How long to send")
	flags.IntVar(&o.Count, "count", 0, "How many to send, in place of --duration")
	flags.StringVar(&o.Mode, "mode", load.Unordered, "unordered, serial (one in flight for each sender) or burst (in sequence, without waiting)")
	flags.IntVar(&o.Senders, "senders", 0, "Number of sending accounts (default: 32, or enough for the rate if serial)")
	flags.BoolVar(&o.Sealed, "sealed", false, "Seal each transaction; needs blind")
	flags.BoolVar(&o.Light, "light", false, "Seal each transaction in a light carrier, paid from one deposit; needs blind")
	flags.DurationVar(&o.Drain, "drain", 30*time.Second, "Count the rest as lost once none has run for this long")
	from := flags.String("from", "", "The account that funds the senders (default: the richest)")
	nodes := flags.StringSlice("nodes", nil, "Send to these nodes only, as in node0,node1")
	cmd.RunE = interruptible(func(ctx context.Context, _ []string) error {
		if flags.Changed("count") && !flags.Changed("duration") {
			o.Duration = 0
		}
		if err := o.Validate(); err != nil {
			return err
		}
		report, err := s.load(ctx, o, *from, *nodes)
		if err != nil {
			return err
		}
		return cmp.Or(s.print(report, func(row rowFunc) { loadTable(row, report) }), report.Err())
	})
	return cmd
}

func (s *session) load(ctx context.Context, o load.Options, from string, nodes []string) (load.Report, error) {
	h, err := s.running(ctx)
	if err != nil {
		return load.Report{}, err
	}
	var urls []string
	for _, name := range nodes {
		i, err := h.Index(name)
		if err != nil {
			return load.Report{}, err
		}
		urls = append(urls, h.Nodes[i].RPC())
	}
	if len(urls) == 0 {
		urls = h.HonestRPCs()
	}
	client, err := rpc.Dial(ctx, urls...)
	if err != nil {
		return load.Report{}, err
	}
	payer, err := h.Payer(ctx, client, from)
	if err != nil {
		return load.Report{}, err
	}
	return load.Run(ctx, client, payer, h.Denom, o)
}

func loadTable(row rowFunc, r load.Report) {
	row("Sent\t%d at %.0f a second, by %d senders (%s, %s)", r.Sent, r.SendRate, r.Senders, r.Mode, map[bool]string{false: "plain", true: "sealed"}[r.Sealed])
	row("Accepted\t%d (%d refused)", r.Accepted, r.Refused)
	row("Ran\t%d in blocks %d to %d (%d failed, %d in two blocks)", r.Ran, r.FirstHeight, r.LastHeight, r.Failed, r.Repeated)
	row("Never ran\t%d", r.Lost)
	row("Throughput\t%.0f a second (%.0f after the first block; a block every %.0f ms)", r.Throughput, r.Steady, r.BlockMs)
	row("Latency\tp50 %.0f ms, p90 %.0f ms, p99 %.0f ms, max %.0f ms", r.Latency.P50, r.Latency.P90, r.Latency.P99, r.Latency.Max)
	row("Inversions\t%d of %d pairs (%d between neighbours; the widest was %.1f ms)", r.Inversions.Count, r.Inversions.Pairs, r.Inversions.Neighbours, r.Inversions.WidestMs)
	for _, reason := range slices.Sorted(maps.Keys(r.Reasons)) {
		row("\t%d %s", r.Reasons[reason], reason)
	}
	const shown = 10
	for _, hash := range r.LostHashes[:min(r.Lost, shown)] {
		row("\tnever ran: %s", hash)
	}
	if r.Lost > shown {
		row("\tand %d more, which --output json lists", r.Lost-shown)
	}
}
