package cli

import (
	"errors"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

func policyNumbers(p *types.Policy) []setting[uint32] {
	return []setting[uint32]{
		{"congestion_blocks", "blocks' worth of pending gas above which nodes ask a higher price; 0 is never", &p.CongestionBlocks},
		{"duty_window_blocks", "blocks over which missed duties are counted; 0 is 1000", &p.DutyWindowBlocks},
		{"jail_missed_percent", "jail a validator that misses duties in more of the window than this; 0 is never", &p.JailMissedPercent},
	}
}

func policySwitches(p *types.Policy) []setting[bool] {
	return []setting[bool]{
		{"light_carriers_only", "refuse carriers that an account signs", &p.LightCarriersOnly},
		{"no_early_opening", "send shares only in votes, so that a batch opens a block later", &p.NoEarlyOpening},
		{"plain_reports", "keep reports and evidence in the larger form of release 1", &p.PlainReports},
	}
}

func policyCommand() *cobra.Command {
	return query(
		&cobra.Command{Use: "policy", Short: "Show the policy, and the version of the rules that the chain runs", Args: cobra.NoArgs},
		func(cmd *cobra.Command, ctx client.Context, _ []string) (*types.QueryPolicyResponse, error) {
			return askPolicy(cmd, ctx)
		},
		func(w io.Writer, res *types.QueryPolicyResponse) {
			writeSettings(w, policyNumbers(&res.Policy))
			writeSettings(w, policySwitches(&res.Policy))
			row(w, "rules_version", res.RulesVersion)
			row(w, "app allows deposits", res.Deposits)
			row(w, "app allows jailing", res.Jailing)
			writeClasses(w, res.Policy.Classes)
		},
	)
}

func askPolicy(cmd *cobra.Command, ctx client.Context) (*types.QueryPolicyResponse, error) {
	res, err := types.NewQueryClient(ctx).Policy(cmd.Context(), &types.QueryPolicyRequest{})
	return res, sinceRelease1(err)
}

func sinceRelease1(err error) error {
	if unserved(err) {
		return errors.New("this node does not know that query: it runs release 1, so name an upgraded one with --node")
	}
	return plainError(err)
}

// setting is one field of the parameters or the policy, as a row and as a flag.
type setting[T any] struct {
	name, help string
	value      *T
}

func (s setting[T]) flag() string { return strings.ReplaceAll(s.name, "_", "-") }

func writeSettings[T any](w io.Writer, settings []setting[T]) {
	for _, s := range settings {
		row(w, s.name, *s.value)
	}
}
