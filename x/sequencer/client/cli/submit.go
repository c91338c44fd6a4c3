// Package cli holds `tx sequencer`.
package cli

import (
	"errors"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"

	fairordercli "github.com/fairorder/fairchain/x/fairorder/client/cli"
	"github.com/fairorder/fairchain/x/sequencer/types"
)

// TxCommand returns `tx sequencer`.
func TxCommand() *cobra.Command {
	submit := &cobra.Command{
		Use:   "submit NAMESPACE[,NAMESPACE…] FILE",
		Short: "Append a file's bytes to one or more namespaces at once",
		Long: `Append a file's bytes, unchanged, to each of the namespaces. "-" reads standard input.
A namespace needs no setting up, and anyone may write to any. Read one with "stream".

With --seal or --deposit, nobody can read the message or its namespaces until its
place is final. The carrier is that of "tx fairorder seal".`,
		Example: `  submit orders order.bin --from alice --gas-prices 0.025ufair
  submit orders,payments trade.bin --seal --from alice --gas-prices 0.025ufair`,
		Args: cobra.ExactArgs(2),
		RunE: runSubmit,
	}
	flags.AddTxFlagsToCmd(submit)
	fairordercli.AddSealFlags(submit)
	submit.Flags().Lookup(flags.FlagGas).Usage = `the gas limit; the default, or "auto", is enough for the message's size`

	cmd := &cobra.Command{Use: types.ModuleName, Short: "Submit messages for other ledgers", RunE: client.ValidateCmd}
	cmd.AddCommand(submit)
	return cmd
}

func runSubmit(cmd *cobra.Command, args []string) error {
	ctx, err := client.GetClientTxContext(cmd)
	switch {
	case err != nil:
		return err
	case ctx.FromAddress.Empty():
		return errors.New("name the sender with --from")
	case args[1] == "-" && !ctx.SkipConfirm && !ctx.GenerateOnly && !ctx.Simulate:
		return errors.New("standard input holds the message, so it cannot confirm: add --yes")
	}
	msg := &types.MsgSubmit{Sender: ctx.FromAddress.String(), Namespaces: strings.Split(args[0], ",")}
	if msg.Data, err = readData(cmd.InOrStdin(), args[1]); err != nil {
		return err
	}
	if err := msg.ValidateBasic(); err != nil {
		return err
	}
	// The SDK's estimate would show the message to a node, and leaves out paying the fee.
	if gas := cmd.Flags().Lookup(flags.FlagGas); !gas.Changed || gas.Value.String() == flags.GasFlagAuto {
		if err := cmd.Flags().Set(flags.FlagGas, strconv.FormatUint(msg.GasLimit(), 10)); err != nil {
			return err
		}
	}
	return fairordercli.SealOrBroadcast(cmd, ctx, msg)
}

// readData stops one byte past the bound, which ValidateBasic then refuses.
func readData(in io.Reader, name string) ([]byte, error) {
	if name != "-" {
		file, err := os.Open(name)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		in = file
	}
	return io.ReadAll(io.LimitReader(in, types.MaxDataBytes+1))
}
