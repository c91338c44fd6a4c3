package lab

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/lab/internal/robust"
	"github.com/fairorder/fairchain/lab/internal/table"
)

func robustCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "robust FILE",
		Short: "Say which pairs false timestamps can reverse",
		Long: `Say which pairs are f-robust under the median, and print false reports that
reverse the others.

FILE has the form that "lab order" reads, with the honest validators only, and
up to 300 transactions. The faulty power is added to theirs.`,
		Example: "  fairchaind lab robust honest.csv --max-faulty 1",
	}
	stated := cmd.Flags().Int64("max-faulty", 0, "f: the faulty power (default: what the total power leaves out, or else the most that n > 3f allows)")
	input, format := arrivalsFlags(cmd), outputFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		faulty, err := maxFaulty(cmd, *stated)
		if err != nil {
			return err
		}
		file, err := input.read(cmd, args[0])
		if err != nil {
			return err
		}
		analysis, err := robust.Analyse(file, faulty)
		if err != nil {
			return err
		}
		return write(cmd, *format, robustResult{analysis})
	}
	return cmd
}

type robustResult struct{ robust.Analysis }

func (r robustResult) Table() *table.Table {
	t := table.New("first", "second", "first_latest_ms", "second_earliest_ms", "verdict", "false_first_ms", "false_second_ms")
	for _, pair := range r.Pairs {
		verdict, lie := "robust", make([]robust.Arrival, 2)
		if pair.Reversed {
			verdict = "reversible"
		} else if !pair.Robust {
			verdict = "hangs on a tie"
		}
		if len(pair.FalseReports) > 0 {
			lie = pair.FalseReports[0].Arrivals
		}
		t.Add(pair.First, pair.Second, pair.FirstLatestMs, pair.SecondEarliestMs, verdict, lie[1].TimeMs, lie[0].TimeMs)
	}
	return t
}

func (r robustResult) Text() string {
	return fmt.Sprintf("Faulty power %d of %d. The false times are what every faulty validator would report.\n\n%s", r.MaxFaulty, r.TotalPower, r.Table())
}
