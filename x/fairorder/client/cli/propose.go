package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/tx"
	sdk "github.com/cosmos/cosmos-sdk/types"
	govv1 "github.com/cosmos/cosmos-sdk/x/gov/types/v1"
)

func proposeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "propose",
		Short: "Submit a governance proposal that changes the ordering",
		Long: `Submit a governance proposal that changes the parameters, the policy or both. Fields that
you do not name keep their present values, so turn one off as in --shuffle=false.
The change applies from the block after the one in which the proposal passes.`,
		Example: "  propose --rule ranked-pairs --deposit 10000000ufair --from alice\n" +
			"  propose --class /cosmos.bank.v1beta1.MsgSend,delay_ms=500 --deposit 10000000ufair --from alice",
		Args: cobra.NoArgs,
		RunE: propose,
	}
	f := cmd.Flags()
	addChangeFlags(f)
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
	msgs, title, err := changes(cmd, ctx)
	if err != nil {
		return err
	}
	title = text("title", title)
	msg, err := govv1.NewMsgSubmitProposal(msgs, deposit, ctx.GetFromAddress().String(),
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
	if err := tx.GenerateOrBroadcastTxCLI(ctx, f, msg); err != nil || !ctx.Simulate || ctx.GenerateOnly {
		return err
	}
	return ctx.PrintProto(msg) // of a dry run the SDK prints only the gas
}
