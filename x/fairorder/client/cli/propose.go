package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
	govtypes "github.com/cosmos/cosmos-sdk/x/gov/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

type limit struct {
	name, help string
	value      *uint32
}

func (l limit) flag() string { return strings.ReplaceAll(l.name, "_", "-") }

func limits(p *types.Params) []limit {
	return []limit{
		{"max_report_bytes", "size of one validator's report", &p.MaxReportBytes},
		{"max_report_txs", "arrivals in one report under median", &p.MaxReportTxs},
		{"max_voting_txs", "arrivals in one report under a voting rule", &p.MaxVotingTxs},
		{"max_wanted_bytes", "wanted bodies attached to one report", &p.MaxWantedBytes},
		{"patience", "strikes before a stuck entry is set aside", &p.Patience},
		{"reveal_timeout", "blocks that a batch may stay shut", &p.RevealTimeout},
		{"max_sealed_txs", "sealed transactions in one batch", &p.MaxSealedTxs},
	}
}

func proposeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "propose",
		Short: "Submit a governance proposal that changes the ordering",
		Long: `Submit a governance proposal that changes the ordering. Parameters that you do not
name keep their present values, so turn one off with --shuffle=false or --blind=false.
The change applies from the block after the one in which the proposal passes.`,
		Example: "  propose --rule ranked-pairs --deposit 10000000ufair --from alice",
		Args:    cobra.NoArgs,
		RunE:    propose,
	}
	f := cmd.Flags()
	f.String("rule", "", "arrival rule: none, median, themis or ranked-pairs")
	f.Bool("shuffle", false, "permute each batch by the threshold beacon")
	f.Bool("blind", false, "accept sealed transactions")
	for _, l := range limits(new(types.Params)) {
		f.Uint32(l.flag(), 0, l.help)
	}
	f.String("deposit", "", "the proposal's deposit")
	f.String("title", "", "the proposal's title (default: the ordering that it asks for)")
	f.String("summary", "", "the proposal's summary (default: its title)")
	f.Bool("expedited", false, "use the expedited voting period")
	flags.AddTxFlagsToCmd(cmd)
	return cmd
}

func propose(cmd *cobra.Command, _ []string) error {
	ctx, err := client.GetClientTxContext(cmd)
	if err != nil {
		return err
	}
	if ctx.GetFromAddress().Empty() {
		return errors.New("name the proposer with --from")
	}
	f := cmd.Flags()
	text := func(name, otherwise string) string {
		if f.Changed(name) {
			return f.Lookup(name).Value.String()
		}
		return otherwise
	}
	deposit, err := sdk.ParseCoinsNormalized(text("deposit", ""))
	if err != nil {
		return fmt.Errorf("--deposit: %w", err)
	}
	current, err := types.NewQueryClient(ctx).Params(cmd.Context(), &types.QueryParamsRequest{})
	if err != nil {
		return fmt.Errorf("cannot read the present parameters: %w", err)
	}
	params, err := amend(current.Params, f)
	if err != nil {
		return err
	}
	title := text("title", fmt.Sprintf("Ordering: rule %s, shuffle %t, blind %t", params.ArrivalRule, params.Shuffle, params.Blind))
	update := &types.MsgUpdateParams{Authority: authtypes.NewModuleAddress(govtypes.ModuleName).String(), Params: params}
	msg, err := govv1.NewMsgSubmitProposal([]sdk.Msg{update}, deposit, ctx.GetFromAddress().String(),
		"", title, text("summary", title), text("expedited", "false") == "true")
	if err != nil {
		return err
	}
	// A proposal with a deposit needs more than the SDK's default limit.
	if !f.Changed(flags.FlagGas) {
		if err := f.Set(flags.FlagGas, "400000"); err != nil {
			return err
		}
	}
	return tx.GenerateOrBroadcastTxCLI(ctx, f, msg)
}

// amend applies the flags that the user gave. The getters cannot fail, as
// proposeCommand defines each flag with its type.
func amend(params types.Params, f *pflag.FlagSet) (types.Params, error) {
	named := false
	given := func(name string) bool {
		named = named || f.Changed(name)
		return f.Changed(name)
	}
	if given("rule") {
		params.ArrivalRule, _ = f.GetString("rule")
	}
	if given("shuffle") {
		params.Shuffle, _ = f.GetBool("shuffle")
	}
	if given("blind") {
		params.Blind, _ = f.GetBool("blind")
	}
	for _, l := range limits(&params) {
		if given(l.flag()) {
			*l.value, _ = f.GetUint32(l.flag())
		}
	}
	if !named {
		return params, errors.New("name a change, such as --rule ranked-pairs, --shuffle or --blind")
	}
	return params, params.Validate()
}
