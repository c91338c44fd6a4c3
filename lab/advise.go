package lab

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/lab/internal/advice"
	"github.com/fairorder/fairchain/lab/internal/table"
)

const maxAdvisedValidators = 100_000

func adviseCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "advise",
		Short: "Recommend a rule for a deployment",
		Long: `Give the survey's recommendation for a deployment, with its reason, and this
chain's parameters for it as a config.yml fragment and as a proposal.

If front-running is the threat, add --money: no arrival rule alone keeps a
faulty validator from getting in front.`,
		Example: `  fairchaind lab advise --validators 100 --money
  fairchaind lab advise --validators 10 --clocks unsynced
  fairchaind lab advise --validators 150 --trust permissionless`,
		Args: cobra.NoArgs,
	}
	validators := cmd.Flags().Int64("validators", 0, "the number of validators (required)")
	clocks := choose(cmd, "clocks", "", "the validators' clocks", "synced", "unsynced")
	trust := choose(cmd, "trust", "", "whether validators are vetted, or the order must be publicly verifiable", "permissioned", "permissionless")
	builders := choose(cmd, "builders", "", "who builds blocks besides the proposers", "none", "outside")
	arrival := choose(cmd, "arrival-order", "", "whether the first to arrive must run first", "needed", "not-needed")
	lowTraffic := cmd.Flags().Bool("low-traffic", false, "keep the traffic low, even in a small committee")
	money := cmd.Flags().Bool("money", false, "money is at stake: someone gains by running just ahead of a transaction")
	format := outputFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *validators < 1 || *validators > maxAdvisedValidators {
			return fmt.Errorf("give the number of validators, from 1 to %d: for example --validators 100", maxAdvisedValidators)
		}
		a, err := advice.Advise(advice.Needs{
			Validators: *validators, Clocks: *clocks == "synced", Permissionless: *trust == "permissionless",
			Builders: *builders == "outside", ArrivalOrder: *arrival == "needed", LowTraffic: *lowTraffic, Money: *money,
		})
		if err != nil {
			return err
		}
		return write(cmd, *format, adviceResult{a})
	}
	return cmd
}

type adviceResult struct{ advice.Advice }

func (r adviceResult) Table() *table.Table {
	t := table.New("survey_row", "recommendation", "arrival_rule", "shuffle", "blind", "reason", "notes", "proposal")
	t.Add(r.SurveyRow, r.Recommendation, r.Params.ArrivalRule, r.Params.Shuffle, r.Params.Blind, r.Reason, strings.Join(r.Notes, " "), r.Proposal)
	return t
}

func (r adviceResult) Text() string {
	return fmt.Sprintf("%s\n\n%s\n\n- %s\n\nIn config.yml:\n\n%s\nOn a live chain:\n\n%s\n",
		r.Recommendation, r.Reason, strings.Join(r.Notes, "\n- "), r.Config, r.Proposal)
}
